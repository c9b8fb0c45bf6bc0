using ClusterSegmentation.Benchmarks.Accuracy;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class SpeedBenchmark : IBenchmark
{
    private const int Runs = 4;

    public string Name => "speed";

    public string Description => "Inference with default options beside DNAcopy's segment, one core each. Arguments pick rows by a part of their name.";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Profiles | Points | clusterseg, s | DNAcopy, s | Times faster |\n|---|---|---|---|---|");
        foreach (var (name, load) in Cases().Where(c => arguments.Length == 0 || arguments.Any(c.Name.Contains)))
        {
            var profiles = load();
            double ours = double.MaxValue, theirs = double.MaxValue;

            // The two take turns, so that a slow spell of the machine falls on both.
            for (var run = 0; run < Runs; run++)
            {
                ours = Math.Min(ours, Clock.Best(1, () => PublicProfile.SegmentAll(profiles)));
                theirs = Math.Min(theirs, await DnaCopy.TimeAsync(profiles.Select(profile => profile.Values)));
            }

            var points = profiles.Sum(profile => profile.Values.Length);
            Console.WriteLine($"| {name} | {points:N0} | {ours:G3} | {theirs:G3} | {theirs / ours:F2} |");
        }
    }

    // Each is a sample of its own.
    private static PublicProfile Simulated(int seed, int n, int segments) =>
        new($"{seed}", "1", ValueKind.Unknown, Signals.Gaussian(seed, n, Signals.Steps(seed, segments, 0.2), _ => 0.2));

    private static IEnumerable<(string Name, Func<List<PublicProfile>> Load)> Cases()
    {
        // DNAcopy's time varies much from one profile to the next, so short ones come in numbers.
        foreach (var (n, count) in new[] { (2000, 30), (20_000, 6), (250_000, 1) })
        {
            foreach (var segments in new[] { 1, 20 })
            {
                yield return ($"{count} × {n:N0}, {(segments == 1 ? "flat" : "20 segments")}",
                    () => [.. Enumerable.Range(1, count).Select(seed => Simulated(seed, n, segments))]);
            }
        }

        foreach (var file in new[] { "snp_tumour_chr1", "snp_normal", "shallow_wgs" })
        {
            yield return (file, () => PublicProfile.Read(file));
        }
    }
}
