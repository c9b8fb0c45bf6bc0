using System.Globalization;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>The lengths of an assembly's chromosomes, under any of their spellings.</summary>
internal sealed class ChromosomeLengths
{
    private readonly Dictionary<string, long> byName = [];
    private readonly Dictionary<string, long> byKey = [];

    private ChromosomeLengths(string path) => Path = path;

    public string Path { get; }

    /// <summary>Reads a FASTA file, its <c>.fai</c> index, or a file of names and sizes.</summary>
    public static ChromosomeLengths Read(string path) =>
        From(path, FastaReader.Recognises(path) ? OfFasta(path) : OfSizes(path));

    /// <summary>Those that a run stored, or null.</summary>
    public static ChromosomeLengths? OfRun(RunManifest run) =>
        run.ChromosomeLengths is { } lengths ? From("the run's --genome", lengths.Select(c => (c.Key, c.Value))) : null;

    public static ChromosomeLengths From(string path, IEnumerable<(string Name, long Length)> lengths)
    {
        var genome = new ChromosomeLengths(path);
        foreach (var (name, length) in lengths)
        {
            if (!genome.byName.TryAdd(name, length) && genome.byName[name] != length)
            {
                throw new UserErrorException(
                    $"{path} gives {MessageText.Quote(name)} two lengths. Give the file of one assembly.");
            }

            genome.byKey.TryAdd(ChromosomeNames.Key(name), length);
        }

        return genome;
    }

    /// <summary>Null for one that the assembly lacks.</summary>
    public long? Of(string chromosome) =>
        byName.TryGetValue(chromosome, out var length) || byKey.TryGetValue(ChromosomeNames.Key(chromosome), out length)
            ? length
            : null;

    private static IEnumerable<(string, long)> OfFasta(string path)
    {
        using var fasta = new FastaReader(path);
        while (fasta.NextSequence() is { } name)
        {
            yield return (name, CountBases(fasta));
        }
    }

    private static long CountBases(FastaReader fasta)
    {
        var length = 0L;
        for (var bases = fasta.NextBases(); !bases.IsEmpty; bases = fasta.NextBases())
        {
            length += bases.Length;
        }

        return length;
    }

    private static IEnumerable<(string, long)> OfSizes(string path)
    {
        using var file = TextFile.Open(InputBytes.Of(path), encoding: null);
        while (file.ReadLine() is { } line)
        {
            var cells = line.Split(['\t', ' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries)
                .Select(cell => Cells.Text(cell))
                .ToArray();
            if (cells is [] or [['#', ..], ..] || ColumnNames.RoleOf(cells[0]) == ColumnRole.Chromosome)
            {
                continue;
            }

            // Three cells are a BED region, or a length with separators among its digits.
            yield return cells.Length is 2 or 5 or 6
                && long.TryParse(cells[1], NumberStyles.None, CultureInfo.InvariantCulture, out var size) && size > 0
                    ? (cells[0], size)
                    : throw file.Fault(
                        file.LineNumber,
                        $"is not a chromosome and its length: {MessageText.Quote(line)}. "
                        + "Give a FASTA file, its .fai, or a file of names and sizes.");
        }
    }
}
