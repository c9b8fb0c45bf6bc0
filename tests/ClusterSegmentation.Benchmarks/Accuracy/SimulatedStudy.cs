using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>Coverage, calibration and false alarms where the truth is known.</summary>
internal static class SimulatedStudy
{
    private const int FoundWithin = 10;

    public static void Prior()
    {
        var draws = new Draws(1);
        var settings = new SegmenterSettings
        {
            Preset = Preset.Paper,
            Hyperparameters = new Dictionary<string, double> { ["mu0"] = 0, ["n0"] = 0.5, ["nu0"] = 10, ["s0"] = 10 },
            Inference = new() { Segments = 5 },
        };
        var trials = Enumerable.Range(0, 4000).Select(_ => draws.FromPrior(200, 5, 0.5, 10, 10)).Select(d => (Truth: d.ChangePoints, Result: Segment(d.Values, settings))).ToList();
        var intervals = trials.SelectMany(t => t.Result.ChangePoints.Zip(t.Truth, (c, truth) => (c.Interval.Mass, Covers: Covers(c, truth)))).ToList();
        Console.WriteLine($"{intervals.Count} intervals at 95% cover {Percent(intervals, i => i.Covers)} and state a mean mass of {100 * intervals.Average(i => i.Mass):F1}%.\n");

        double[] edges = [0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 1];
        Console.WriteLine("| Change probability | Points | Mean stated | Observed |\n|---|---|---|---|");
        var points = trials.SelectMany(t => t.Result.Posterior.ChangeProbability.ToArray().Select((p, i) => (Stated: p, Changes: t.Truth.Contains(i + 1))));
        foreach (var bin in points.GroupBy(p => edges[1..^1].Count(edge => p.Stated >= edge)).OrderBy(b => b.Key))
        {
            Console.WriteLine($"| {edges[bin.Key]} to {edges[bin.Key + 1]} | {bin.Count()} | {bin.Average(p => p.Stated):F4} | {bin.Average(p => p.Changes ? 1.0 : 0):F4} |");
        }
    }

    public static async Task PlantedAsync()
    {
        var random = new Random(1);
        var chromosomes = PublicProfile.Read("snp_normal");
        Console.WriteLine("| Points | Step, sd | Found | Covered | Width: median, mean | Other changes a trial | DNAcopy found | DNAcopy, other changes |\n|---|---|---|---|---|---|---|---|");
        foreach (var (points, step) in new[] { (400, 1), (400, 1.5), (400, 2), (400, 3), (100, 2) })
        {
            var trials = Enumerable.Range(0, 1000).Select(_ =>
            {
                var source = chromosomes[random.Next(chromosomes.Count)].Values;
                var noise = source.AsSpan(random.Next(source.Length - points), points).ToArray();
                var (place, height) = (random.Next(points / 4, 3 * points / 4), (random.Next(2) == 0 ? step : -step) * MedianSd(noise));
                return (Truth: place + 1, Values: noise.Select((value, i) => i < place ? value : value + height).ToArray());
            }).ToList();
            var results = trials.ConvertAll(t => (t.Truth, Changes: Segment(t.Values, new()).ChangePoints));
            var found = results.SelectMany(r => r.Changes.OrderBy(c => Math.Abs(c.Index - r.Truth)).Take(1).Where(c => Math.Abs(c.Index - r.Truth) <= FoundWithin).Select(c => (r.Truth, Change: c))).ToList();
            var widths = found.Select(f => f.Change.Interval.LastIndex - f.Change.Interval.FirstIndex + 1.0).ToArray();
            var peer = await DnaCopy.SegmentAsync(trials.Select(t => t.Values), tuned: false);
            var peerFound = peer?.Where((changes, t) => changes.Any(i => Math.Abs(i - trials[t].Truth) <= FoundWithin)).Count();
            Console.WriteLine($"| {points} | {step} | {100.0 * found.Count / trials.Count:F1}% | {Percent(found, f => Covers(f.Change, f.Truth))} | {Robust.Median(widths)}, {widths.Average():F1} | "
                + $"{(results.Sum(r => r.Changes.Count) - found.Count) / (double)trials.Count:F2} | {peerFound / (double)trials.Count:0.0%} | {(peer?.Sum(c => c.Length) - peerFound) / (double)trials.Count:F2} |");
        }
    }

    public static async Task FlatAsync()
    {
        var draws = new Draws(2);
        Console.WriteLine("| Noise | Points | Trials | One segment | DNAcopy |\n|---|---|---|---|---|");
        foreach (var (name, noise) in new (string, Func<double>)[] { ("Gaussian", draws.Normal), ("Student-t(4)", draws.StudentT4) })
        {
            foreach (var (points, trials) in new[] { (100, 2000), (500, 1000), (3000, 500), (20_000, 150) })
            {
                var profiles = Enumerable.Range(0, trials).Select(_ => Enumerable.Range(0, points).Select(_ => noise()).ToArray()).ToList();
                var counts = profiles.ConvertAll(values => Segment(values, new()).Segments.Count);
                var peer = await DnaCopy.SegmentAsync(profiles.Take(Math.Max(20, 100_000 / points)), tuned: false);
                Console.WriteLine($"| {name} | {points} | {trials} | {Percent(counts, count => count == 1)} | "
                    + $"{peer?.Count(c => c.Length == 0)} of {peer?.Length} |");
            }
        }
    }

    private static ProfileResult Segment(double[] values, SegmenterSettings settings) => Segmenter.Segment(values, [], ValueKind.Unknown, settings);

    private static bool Covers(ChangePoint change, int truth) => change.Interval.FirstIndex <= truth && truth <= change.Interval.LastIndex;

    // The usual estimate, and not the preset's own, so that the steps' size does not depend on what is being measured.
    private static double MedianSd(double[] values) => 1.048 * Robust.Median([.. values.Zip(values[1..], (a, b) => Math.Abs(a - b))]);

    private static string Percent<T>(IReadOnlyCollection<T> items, Func<T, bool> holds) => $"{100.0 * items.Count(holds) / items.Count:F1}%";
}
