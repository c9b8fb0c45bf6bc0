using System.Globalization;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>Scores a profile's change-points, given as indices from 1, against the published labels and karyotypes.</summary>
internal static class Truth
{
    private const int Tolerance = 2;
    private static readonly ILookup<(string, string), int[]> Regions = Read("labelled_regions.tsv");
    private static readonly ILookup<(string, string), int[]> Changes = Read("coriell_changes.tsv");

    /// <summary>The labelled regions that hold too many changes, and too few.</summary>
    public static (int Extra, int Missed) Labels(PublicProfile profile, int[] found)
    {
        var excess = Regions[(profile.Sample, profile.Chromosome)].Select(r => found.Count(i => r[0] < i && i <= r[1]) - r[2]).ToList();
        return (excess.Count(e => e > 0), excess.Count(e => e < 0));
    }

    /// <summary>The changes far from every boundary of the karyotype, and the reverse.</summary>
    public static (int Extra, int Missed) Karyotype(PublicProfile profile, int[] found)
    {
        int[] known = [.. Changes[(profile.Sample, profile.Chromosome)].Select(c => c[0])];
        return (Unmatched(found, known), Unmatched(known, found));
    }

    private static int Unmatched(int[] these, int[] those) => these.Count(i => those.All(j => Math.Abs(i - j) > Tolerance));

    private static ILookup<(string, string), int[]> Read(string file) => File.ReadLines(Repository.Shared("data", file)).Skip(1)
        .Select(line => line.Split('\t'))
        .ToLookup(cells => (cells[0], cells[1]), cells => Array.ConvertAll(cells[2..], cell => int.Parse(cell, CultureInfo.InvariantCulture)));
}
