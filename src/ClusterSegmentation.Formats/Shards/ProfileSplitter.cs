using System.Globalization;
using System.IO.Hashing;
using System.Text;
using ClusterSegmentation.Formats.Import;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>
/// Cuts a chromosome into parts that are segmented apart: at the edges of regions, and across long gaps.
/// </summary>
internal sealed class ProfileSplitter
{
    private readonly SortedDictionary<string, long[]> cuts;
    private readonly long? gap;

    /// <summary>Makes a splitter from another's <see cref="Cuts"/> and <see cref="Gap"/>.</summary>
    public ProfileSplitter(IDictionary<string, long[]> cutsByChromosome, long? gap)
    {
        this.gap = gap;
        cuts = new(cutsByChromosome, StringComparer.Ordinal);
        var places = string.Join('\n', cuts.Select(c => $"{c.Key}\t{string.Join(',', c.Value)}"));
        Fingerprint = string.Join(' ', new[]
        {
            cuts.Count == 0 ? null : $"--split-at regions:{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(places)):x16}",
            gap is null ? null : $"--split-gap {gap}",
        }.OfType<string>());
    }

    /// <summary>For each chromosome, the ascending 1-based positions at which a new part begins.</summary>
    public IReadOnlyDictionary<string, long[]> Cuts => cuts;

    public long? Gap => gap;

    public bool IsActive => gap is not null || cuts.Count > 0;

    /// <summary>
    /// Equal for splitters that cut alike, and empty for one that never cuts. It is stored with runs.
    /// </summary>
    public string Fingerprint { get; }

    public static ProfileSplitter Create(string? bedPath, long? gap) => gap < 1
        ? throw new UserErrorException($"--split-gap must be at least 1 base, not {gap}.")
        : new ProfileSplitter(CutsAt(bedPath is null ? [] : BedRegion.ReadAll(bedPath)), gap);

    /// <summary>Reads a number of bases such as 3000000, 3e6, 500kb or 3Mb.</summary>
    public static long ParseGap(string text)
    {
        var number = text.Trim().ToLowerInvariant().TrimEnd('p').TrimEnd('b');
        var unit = number.EndsWith('k') ? 1e3 : number.EndsWith('m') ? 1e6 : 1;
        return double.TryParse(
            unit > 1 ? number[..^1] : number, NumberStyles.Float, CultureInfo.InvariantCulture, out var size)
            && size * unit is >= 1 and <= ShardReader.MaxCoordinate
            ? (long)Math.Round(size * unit)
            : throw new UserErrorException(
                $"--split-gap must be a positive number of bases, such as 3000000, 500kb or 3Mb, not '{text}'.");
    }

    /// <summary>
    /// Whether the BED file has regions, but none on any of these chromosomes, which suggests other names or another
    /// genome.
    /// </summary>
    public bool MissesAll(IEnumerable<string> chromosomes) =>
        cuts.Count > 0 && !chromosomes.Any(name => cuts.ContainsKey(Key(name)));

    /// <summary>The parts of a profile that is sorted by start. Every point is in exactly one.</summary>
    public IReadOnlyList<Range> Split(string chromosome, ReadOnlySpan<long> starts, ReadOnlySpan<long> ends)
    {
        var places = cuts.GetValueOrDefault(Key(chromosome), []);
        var parts = new List<Range>();
        var (first, next, covered) = (0, 0, 0L);
        for (var point = 0; IsActive && point < starts.Length; point++)
        {
            var cut = starts[point] - covered - 1 >= gap;
            for (; next < places.Length && places[next] <= starts[point]; next++)
            {
                cut = true;
            }

            if (cut && point > 0)
            {
                parts.Add(first..point);
                first = point;
            }

            covered = Math.Max(covered, ends[point]);
        }

        parts.Add(first..starts.Length);
        return parts;
    }

    private static Dictionary<string, long[]> CutsAt(IEnumerable<BedRegion> regions)
    {
        // A region of one base marks a place, not a stretch.
        static long[] Edges(BedRegion region) =>
            region.End - region.Start > 1 ? [region.Start + 1, region.End + 1] : [region.Start + 1];

        return regions
            .GroupBy(region => Key(region.Chromosome))
            .ToDictionary(same => same.Key, same => same.SelectMany(Edges).Distinct().Order().ToArray());
    }

    /// <summary>Centromere tables come from UCSC, with a prefix that the data often lack.</summary>
    private static string Key(string chromosome) =>
        chromosome.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? chromosome[3..] : chromosome;
}
