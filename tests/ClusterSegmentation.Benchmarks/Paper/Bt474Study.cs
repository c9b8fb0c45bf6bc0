using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Benchmarks.Paper;

/// <summary>The paper's analysis of chromosome 10 of the cell line BT474.</summary>
internal static class Bt474Study
{
    // The paper gives no hyperparameters. These come from a grid search for its published results.
    private static readonly GaussianModel Model = new(Mu0: 0, N0: 0.001, Nu0: 2, S0: 0.2);
    private static readonly InferenceOptions Options = new() { Prior = SegmentationPrior.Homogeneous, MaxSegments = 10, Engine = EngineChoice.Dense, SegmentPosteriors = true };

    public static async Task PrintAsync(string path)
    {
        var shard = new ShardReader(InputBytes.Of(path), new InputOptions());
        var values = shard.Read(0).Single().Value.ToArray();
        var chosen = ExactPosterior.Compute(values, [], Model, Options);
        var given = Enumerable.Range(3, 3).ToDictionary(k => k, k => ExactPosterior.Compute(values, [], Model, Options with { Segments = k }));
        string Changes(int k) => string.Join(", ", given[k].ChangePoints.Select(c => c.Index));
        string Intervals(int k) => string.Join(", ", given[k].ChangePoints.Select(c => $"{c.Interval.FirstIndex}–{c.Interval.LastIndex}"));

        PaperBenchmark.PrintTable(
            "BT474, chromosome 10",
            ["", "Paper or its plots", "Here"],
            [
                ["K by icl", "4", $"{chosen.KIcl}"],
                ["K by bic-m", "3", $"{chosen.KBicM}"],
                ["Best change-points, K = 3", "74, 97", Changes(3)],
                ["Best change-points, K = 4", "78, 80, 95", Changes(4)],
                ["95% intervals, K = 3", "64–78, 92–97", Intervals(3)],
                ["95% intervals, K = 4", "66–78, 78–97, 91–112", Intervals(4)],
                ["Probability of segment 78–79, K = 4", "0.34", $"{given[4].SegmentPosteriors.Single(s => s is { FirstIndex: 78, LastIndex: 79 }).Probability:0.00}"],
            ]);

        IEnumerable<string> Row(string name, Func<ModelScore, double?> value) => chosen.Models.Select(m => $"{value(m):0.00}").Prepend(name);
        PaperBenchmark.PrintTable(
            "Entropy and criteria by K",
            ["K", .. chosen.Models.Select(m => $"{m.K}")],
            [
                Row("entropy", m => m.Entropy),
                Row("gain in entropy", m => m.K > 1 ? m.Entropy - chosen.Models[m.K - 2].Entropy : null),
                Row("bic", m => m.Bic),
                Row("icl", m => m.Icl),
                Row("bic-m", m => m.BicM),
            ]);

        int[] points = [1, 40, 70, 77, 78, 79, 80, 85, 94, 97, 120];
        double Farthest(int k) => given[k].PosteriorMean.ToArray().Zip(given[4].PosteriorMean.ToArray(), (a, b) => Math.Abs(a - b)).Max();
        PaperBenchmark.PrintTable(
            "Posterior mean",
            ["Point", .. points.Select(i => $"{i}"), "Farthest from K = 4"],
            given.Select(g => points.Select(i => $"{g.Value.PosteriorMean.Span[i - 1]:0.00}").Prepend($"K = {g.Key}").Append($"{Farthest(g.Key):0.00}")));
    }
}
