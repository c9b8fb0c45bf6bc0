using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>A gene's bases, counted from 1 and inclusive.</summary>
internal sealed record Gene(string Name, string Chromosome, long Start, long End);

/// <summary>The genes of a BED, GTF or GFF3 file, in its order. A gene spans all its rows, such as its exons.</summary>
internal sealed partial class GeneFile
{
    private const int MostRows = 20_000_000;
    private const int MostGenes = 1_000_000;
    private const int MostChromosomes = 100;

    // No intron is this long, so rows of one name that lie farther apart are two copies of a gene.
    private const long LongestIntron = 2_000_000;

    private const string Layouts =
        "Give a BED with chromosome, start, end and name, or a GTF or GFF3 with nine columns separated by tabs.";

    private readonly TextFile file;
    private readonly List<Gene> genes = [];
    private readonly Dictionary<(string Id, string Chromosome), List<int>> places = [];
    private bool? isGtf;

    private GeneFile(TextFile file) => this.file = file;

    public string Path => file.Path;

    public IReadOnlyList<Gene> Genes => genes;

    /// <exception cref="UserErrorException">It is not such a file, or has no gene.</exception>
    public static GeneFile Read(string path)
    {
        var bytes = InputBytes.Of(path);
        using var file = bytes.Bytes.Length > 0
            ? TextFile.Open(bytes, encoding: null)
            : throw new UserErrorException($"{path}: the file is empty, or is a pipe. {Layouts}");
        var read = new GeneFile(file);

        // A GFF3 may end with sequences.
        while (file.ReadLine() is { } line and not "##FASTA")
        {
            if (file.LineNumber > MostRows || read.genes.Count > MostGenes)
            {
                throw new UserErrorException(
                    $"{path}: more than {MostGenes:N0} genes or {MostRows:N0} lines. Keep only the rows of genes.");
            }

            if (!Remark().IsMatch(line))
            {
                read.Take(line);
            }
        }

        return read.genes.Count > 0 ? read : throw new UserErrorException($"{path}: no genes. {Layouts}");
    }

    [GeneratedRegex(@"^(\s*$|#|(track|browser)(\s|$))")]
    private static partial Regex Remark();

    /// <summary>An attribute's value, from GTF's <c>key "value";</c> or GFF3's <c>key=value;</c>.</summary>
    private static string? Attribute(string attributes, string key)
    {
        foreach (var range in attributes.AsSpan().Split(';'))
        {
            var pair = attributes.AsSpan(range).Trim();
            if (pair.StartsWith(key, StringComparison.Ordinal) && pair[key.Length..] is [' ' or '=', .. var value])
            {
                var text = pair[key.Length] == '=' ? Uri.UnescapeDataString(value) : Cells.Text(value);
                return text == "" ? null : text;
            }
        }

        return null;
    }

    private static long? Whole(string cell) =>
        long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < 1L << 53
            ? number
            : null;

    private void Take(string line)
    {
        var cells = line.Contains('\t')
            ? line.Split('\t', StringSplitOptions.TrimEntries)
            : line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (isGtf is null && cells is [_, var second, ..]
            && second.Contains("start", StringComparison.OrdinalIgnoreCase))
        {
            isGtf = false;
            return;
        }

        isGtf ??= cells.Length >= 9 && Whole(cells[2]) is null && line.Contains('\t');
        if (cells.Length < (isGtf.Value ? 9 : 3))
        {
            throw Fault($"has {MessageText.Count(cells.Length, "column")}. {Layouts}");
        }

        if (isGtf.Value)
        {
            TakeFeature(cells);
            return;
        }

        var (chromosome, start, end) = (Cells.Text(cells[0]), Position(cells[1]) + 1, Position(cells[2]));
        var name = cells.Length > 3 ? Cells.Text(cells[3]) : "";
        if (Whole(name) > end && Whole(cells[1]) < MostChromosomes && ChromosomeNames.Number(chromosome) is null
            && ChromosomeNames.WithoutPrefix(chromosome) == chromosome)
        {
            throw Fault($"has a number where the name belongs, so its columns seem to be in another order. {Layouts}");
        }

        name = name is "" or "." or "-" or "+" ? $"{chromosome}:{start}-{end}" : name;
        Add(name, new Gene(name, chromosome, start, end));
    }

    /// <summary>Each row of a GTF names its gene, and some have no row for the gene itself. A GFF3 has one.</summary>
    private void TakeFeature(string[] cells)
    {
        var (type, attributes) = (cells[2], cells[8]);
        var isGene = type.EndsWith("gene", StringComparison.Ordinal);
        var name = Attribute(attributes, "gene_name") ?? Attribute(attributes, "gene")
            ?? (isGene ? Attribute(attributes, "Name") : null);
        var id = Attribute(attributes, "gene_id") ?? (isGene ? Attribute(attributes, "ID") ?? name : null);
        var gene = new Gene(name ?? id ?? "", cells[0], Position(cells[3]), Position(cells[4]));
        if (id is not null)
        {
            Add(id, gene);
        }
        else if (isGene)
        {
            throw Fault("is a gene with no gene_id, gene_name, ID or Name. Name it, or remove the line.");
        }
    }

    private void Add(string id, Gene row)
    {
        if (row.End < row.Start || row.Start < 1)
        {
            throw Fault("covers no base. A BED's start counts from 0 and lies below its end; a GTF's counts from 1.");
        }

        if (!places.TryGetValue((id, row.Chromosome), out var copies))
        {
            places[(id, row.Chromosome)] = copies = [];
        }

        var near = copies.FindLastIndex(
            i => row.Start - genes[i].End < LongestIntron && genes[i].Start - row.End < LongestIntron);
        if (near < 0)
        {
            copies.Add(genes.Count);
            genes.Add(row);
            return;
        }

        var gene = genes[copies[near]];
        genes[copies[near]] = gene with { Start = Math.Min(gene.Start, row.Start), End = Math.Max(gene.End, row.End) };
    }

    private long Position(string cell) =>
        Whole(cell) ?? throw Fault($"has {MessageText.Quote(cell)} where a position belongs. {Layouts}");

    private UserErrorException Fault(string what) => file.Fault(file.LineNumber, what);
}
