using System.Globalization;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>Whole samples of real measurements whose changes are known.</summary>
internal static class KnownStudy
{
    private const int FoundWithin = 25;

    // Wider, so that a misplaced change counts against its interval and not against its existence.
    private const int PairedWithin = 200;

    public static async Task RunAsync()
    {
        List<string> existences = [];
        Console.WriteLine("| File | Changes | Reported | F1 | DNAcopy's F1 | Covered | Mean width |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var file in new[] { "planted", "dilutions" })
        {
            var profiles = PublicProfile.Read(Path.Combine("known", file));
            var truths = ReadTruth(file, profiles);
            var results = PublicProfile.SegmentAll(profiles);
            int[][] found = [.. results.Select(result => result.ChangePoints.Select(c => c.Index).ToArray())];
            var changes = results.SelectMany((r, p) => r.ChangePoints.Zip(Pair(found[p], truths[p]))).ToList();
            var spans = changes.Where(c => c.Second is not null).Select(c => (c.First.Interval, At: c.Second)).ToList();
            var covered = spans.Average(s => s.Interval.FirstIndex <= s.At && s.At <= s.Interval.LastIndex ? 1.0 : 0);
            var width = spans.Average(s => s.Interval.LastIndex - s.Interval.FirstIndex + 1.0);
            var peer = await DnaCopy.SegmentAsync(profiles.Select(profile => profile.Values), tuned: false);
            Console.WriteLine($"| `{file}` | {truths.Sum(t => t.Length)} | {changes.Count} | {F1(found, truths):F3} | "
                + $"{(peer is null ? null : F1(peer, truths)):F3} | {100 * covered:F1}% | {width:F1} |");
            existences.AddRange(Existences(file, changes));
        }

        Console.WriteLine("\n| File | Existence | Changes | Stated | Real |\n|---|---|---|---|---|");
        existences.ForEach(Console.WriteLine);
    }

    /// <summary>How many of a profile's reported changes are paired with a true one nearby.</summary>
    public static int Hits(int[] found, int[] truth) =>
        found.Zip(Pair(found, truth)).Count(pair => pair.Second is { } at && Math.Abs(pair.First - at) <= FoundWithin);

    private static IEnumerable<string> Existences(string file, List<(ChangePoint Change, int? Truth)> changes) =>
        from change in changes
        group change by change.Change.Existence switch
        {
            <= 0.8 => "0 to 0.8",
            <= 0.95 => "0.8 to 0.95",
            _ => "0.95 to 1",
        }
        into range
        select $"| `{file}` | {range.Key} | {range.Count()} | {range.Average(c => c.Change.Existence):F3} | "
            + $"{range.Average(c => c.Truth is null ? 0 : 1.0):F3} |";

    private static double F1(int[][] found, int[][] truths)
    {
        var hits = found.Zip(truths, Hits).Sum();
        return 2.0 * hits / (found.Sum(indices => indices.Length) + truths.Sum(indices => indices.Length));
    }

    // One to one, the nearest first.
    private static int?[] Pair(int[] found, int[] truth)
    {
        var partners = new int?[found.Length];
        var pairs = found.SelectMany((index, i) => truth.Select(at => (Apart: Math.Abs(index - at), i, at))).Order();
        foreach (var (apart, i, at) in pairs)
        {
            if (apart <= PairedWithin && partners[i] is null && !partners.Contains(at))
            {
                partners[i] = at;
            }
        }

        return partners;
    }

    // A row at position 1 gives a profile's first state, and is no change.
    private static int[][] ReadTruth(string file, List<PublicProfile> profiles)
    {
        var rows = File.ReadLines(Repository.Shared("data", "known", file + "_truth.tsv")).Skip(1)
            .Select(line => line.Split('\t'))
            .ToLookup(cells => (cells[0], cells[1]), cells => int.Parse(cells[2], CultureInfo.InvariantCulture));
        return [.. profiles.Select(p => rows[(p.Sample, p.Chromosome)].Where(at => at > 1).ToArray())];
    }
}
