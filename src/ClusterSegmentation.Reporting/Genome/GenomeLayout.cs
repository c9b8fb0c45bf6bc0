using System.Globalization;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Reporting.Genome;

/// <summary>The bases <paramref name="From"/> to <paramref name="To"/> of a chromosome, placed on the genome axis at <paramref name="Offset"/>.</summary>
internal sealed record ChromosomeSpan(string Name, long From, long To, double Offset)
{
    public double Length => (double)To - From;

    public double Place(double position) => Offset + (position - From);
}

/// <summary>Chromosomes laid end to end. No assembly is assumed: each one ends at its last point.</summary>
internal sealed class GenomeLayout
{
    private readonly Dictionary<string, ChromosomeSpan> byName = [];

    /// <param name="order">The chromosomes in the input's order.</param>
    /// <param name="profiles">The stretch that each profile covers. A chromosome with none is left out.</param>
    public GenomeLayout(IReadOnlyList<string> order, IEnumerable<(string Chromosome, long Start, long End)> profiles)
    {
        var covered = profiles.ToLookup(profile => profile.Chromosome);
        var spans = new List<ChromosomeSpan>();
        foreach (var name in Karyotype(order).Where(covered.Contains))
        {
            var (start, end) = (covered[name].Min(p => p.Start), covered[name].Max(p => p.End));

            // A targeted stretch far along a chromosome would be a sliver if the axis began at the first base.
            var from = start > end / 2 || start < 1 ? start - 1 : 0;
            spans.Add(byName[name] = new ChromosomeSpan(name, from, end, Length));
            Length += spans[^1].Length;
        }

        Chromosomes = spans;
    }

    public IReadOnlyList<ChromosomeSpan> Chromosomes { get; }

    public double Length { get; }

    public ChromosomeSpan this[string chromosome] => byName[chromosome];

    /// <summary>1, 2, … 22, X, Y and then the rest, even if the input is sorted as text. Names with no numbers, such as yeast's, keep their order.</summary>
    public static IReadOnlyList<string> Karyotype(IReadOnlyList<string> names) => names.Any(name => Number(name) is not null)
        ? [.. names.OrderBy(name => Number(name) ?? ChromosomeNames.Key(name) switch { "X" => long.MaxValue - 2, "Y" => long.MaxValue - 1, _ => long.MaxValue })]
        : names;

    // One letter may follow, as in the fly's 2L or wheat's 3B.
    private static long? Number(string name) =>
        ChromosomeNames.WithoutPrefix(name) is { Length: > 0 } bare
        && int.TryParse(char.IsAsciiLetter(bare[^1]) ? bare[..^1] : bare, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
