using System.CommandLine;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Cli;

/// <summary>The arguments of every command that reads users' files.</summary>
internal sealed class InputOptionSet
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Files, folders or globs: Parquet, CSV, TSV, bedGraph, wig, or the tables of CNVkit, GATK, "
            + "DRAGEN, mosdepth, QDNAseq, arrays and other tools, gzipped or not.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> columns = new("--columns")
    {
        Description = "Columns that are not found by name, as in sample=patient,value=lrr. Roles: sample, chromosome, "
            + "position, start, end, weight, gc, mappability, bin_class, baf, ref_count and the like, ignore, and "
            + "value or, to state its scale, count, log2, log10 or linear.",
        HelpName = "ROLE=COLUMN,...",
    };

    private readonly Option<string> coordinates = new("--coordinates") { Description = "How the input counts bases, where detection is not enough.", HelpName = "zero-based|one-based" };
    private readonly Option<string> encoding = new("--encoding") { Description = "The code page of text that is neither UTF-8 nor UTF-16, such as windows-1252.", HelpName = "NAME" };
    private readonly Option<string> decimalMark = new("--decimal") { Description = "The decimal mark of text, where a number such as 1,234 leaves it open.", HelpName = "point|comma" };

    public void AddTo(Command command)
    {
        // The parser takes a misspelt option for one more input.
        inputs.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value is ['-', _, ..] && !Path.Exists(token.Value)) is { } unknown)
            {
                result.AddError($"Unrecognized option '{unknown.Value.Split('=')[0]}'.");
            }
        });
        command.Add(inputs);
        command.Add(columns);
        command.Add(coordinates);
        command.Add(encoding);
        command.Add(decimalMark);
    }

    public IReadOnlyList<string> Paths(ParseResult parsed) => parsed.GetRequiredValue(inputs);

    public InputOptions Read(ParseResult parsed) =>
        InputOptions.Parse(parsed.GetValue(columns), parsed.GetValue(coordinates), parsed.GetValue(encoding), parsed.GetValue(decimalMark));
}
