using System.CommandLine;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Genome;

namespace ClusterSegmentation.Cli;

/// <summary>The <c>--genes FILE</c> of the commands that read results.</summary>
internal sealed class GenesOption : Option<string>
{
    public GenesOption(string description)
        : base("--genes")
    {
        Description = description;
        HelpName = "FILE";
    }

    public GeneFile? Read(ParseResult parsed) => parsed.GetValue(this) is { } path ? GeneFile.Read(path) : null;

    public GeneFile Require(ParseResult parsed) => Read(parsed) ?? throw new UserErrorException(
        "This export needs --genes FILE: a BED, GTF or GFF3 of the assembly that the data were made with.");
}
