using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Inference;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterSegmentation.Benchmarks.Paper;

/// <summary>The paper's simulations, on the sequences that <c>clusterseg simulate --design paper</c> writes.</summary>
internal static class PoissonStudy
{
    private const int Seed = 1;
    private const int MaxSegments = 20;

    private static readonly PaperDesign Design = new();
    private static readonly InferenceOptions Options = new() { Engine = EngineChoice.Dense, MaxSegments = MaxSegments };
    private static readonly double[] Priors = [1, 0.1, 0.01];

    public static void PrintRecovery()
    {
        var choices = Design.Lambdas.ToDictionary(
            lambda => lambda,
            lambda => Priors.ToDictionary(prior => prior, prior => Design.Draw(Seed, lambda).Select(profile => Choose(profile, prior)).ToList()));

        void Print(string title, params (string Name, double Prior, Func<Choice, int> K)[] columns) => PaperBenchmark.PrintTable(
            title,
            ["λ", .. Design.Lambdas.Select(lambda => $"{lambda}")],
            columns.Select(c => Design.Lambdas.Select(lambda => $"{100 * choices[lambda][c.Prior].Average(run => c.K(run) == run.Truth ? 1.0 : 0):0}").Prepend(c.Name)));

        Print($"Percent of {Design.Runs} runs that find the true K (7; at λ = 0, 1), alpha = beta = 1", ("icl", 1, c => c.Icl), ("bic-m", 1, c => c.BicM), ("bic", 1, c => c.Bic));
        Print(
            "The same under other priors",
            [
                .. Priors.Select(p => ($"bic-m, uniform given K, alpha = beta = {p}", p, (Func<Choice, int>)(c => c.BicM))),
                .. Priors.Select(p => ($"bic-m, flat, alpha = beta = {p}", p, (Func<Choice, int>)(c => c.FlatBicM))),
                .. Priors.Select(p => ($"icl, uniform given K, alpha = beta = {p}", p, (Func<Choice, int>)(c => c.Icl))),
                .. Priors.Select(p => ($"bic, uniform given K, alpha = beta = {p}", p, (Func<Choice, int>)(c => c.Bic))),
            ]);
    }

    public static void PrintDistances()
    {
        int[] segments = [1, 3, 5, 7, 8, 10, 12, 15, 20];
        var rows = new List<IEnumerable<string>>();
        foreach (var lambda in new[] { 1, 2, 6 })
        {
            var profiles = Design.Draw(Seed, lambda).ToList();
            void Add(string name, Func<double[], int, double[]> fit) => rows.Add(
            [
                $"λ = {lambda}, {name}",
                .. segments.Select(k => profiles.Select(p => Distance(fit(p.Values, k), p)).MeanStandardDeviation()).Select(d => $"{d.Mean:0.0} ({d.StandardDeviation:0.0})"),
            ]);

            Add("maximum likelihood", MaximumLikelihood);
            Add("posterior mean", (values, k) => ExactPosterior.Compute(values, [], new PoissonModel(1, 1), Options with { Segments = k }).PosteriorMean.ToArray());
        }

        PaperBenchmark.PrintTable("Kullback-Leibler distance to the true signal: mean (standard deviation)", ["K", .. segments.Select(k => $"{k}")], rows);
    }

    private static Choice Choose(SimulatedProfile profile, double prior)
    {
        var posterior = ExactPosterior.Compute(profile.Values, [], new PoissonModel(prior, prior), Options);

        // The uniform prior divides each segmentation's probability by binom(n − 1, K − 1). Undoing that leaves one that is flat over all of them.
        var flat = posterior.Models.MinBy(m => m.BicM!.Value - SpecialFunctions.BinomialLn(profile.Values.Length - 1, m.K - 1))!.K;
        return new Choice(profile.Truth.Count, posterior.KIcl, posterior.KBic, posterior.KBicM!.Value, flat);
    }

    /// <summary>The sum over points of KL(Poisson(fit), Poisson(truth)).</summary>
    private static double Distance(double[] fit, SimulatedProfile profile) =>
        profile.Truth.Sum(s => fit[(s.FirstIndex - 1)..s.LastIndex].Sum(mean => (mean > 0 ? mean * Math.Log(mean / s.Mean) : 0) - mean + s.Mean));

    /// <summary>The segment means of the most likely segmentation into K, by dynamic programming on S log(S/m).</summary>
    private static double[] MaximumLikelihood(double[] counts, int segments)
    {
        var n = counts.Length;
        var sums = new double[n + 1];
        var best = new double[segments + 1, n + 1];
        var from = new int[segments + 1, n + 1];
        for (var end = 1; end <= n; end++)
        {
            sums[end] = sums[end - 1] + counts[end - 1];
            for (var k = 0; k <= segments; k++)
            {
                best[k, end] = double.NegativeInfinity;
            }

            for (var start = 0; start < end; start++)
            {
                var total = sums[end] - sums[start];
                var likelihood = total > 0 ? total * Math.Log(total / (end - start)) : 0;
                for (var k = 1; k <= Math.Min(segments, start + 1); k++)
                {
                    if (best[k - 1, start] + likelihood > best[k, end])
                    {
                        (best[k, end], from[k, end]) = (best[k - 1, start] + likelihood, start);
                    }
                }
            }
        }

        var fit = new double[n];
        for (int k = segments, end = n; k > 0; end = from[k--, end])
        {
            var start = from[k, end];
            fit.AsSpan(start..end).Fill((sums[end] - sums[start]) / (end - start));
        }

        return fit;
    }

    private sealed record Choice(int Truth, int Icl, int Bic, int BicM, int FlatBicM);
}
