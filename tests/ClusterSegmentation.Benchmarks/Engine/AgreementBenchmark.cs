using ClusterSegmentation.Benchmarks.Accuracy;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class AgreementBenchmark : IBenchmark
{
    public string Name => "agreement";

    public string Description => "The fast engine against the dense one: every test scenario at 20,000 points, a real tumour, and 250,000 flat points.";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Profile | K | Same choices | Probabilities | icl and bic | Posterior mean | Own estimate |\n|---|---|---|---|---|---|---|");
        foreach (var (name, solve) in Cases().Where(c => arguments.Length == 0 || arguments.Any(c.Name.Contains)))
        {
            var fast = solve(options => options);
            var dense = solve(options => options with { Engine = EngineChoice.Dense, MaxSegments = fast.MaxSegments, IdleCores = () => Environment.ProcessorCount - 1 });
            var gap = Agreement.Of(dense, fast);
            Console.WriteLine($"| {name} | {fast.SelectedK} | {gap.SameChoices} | {gap.Probability:G1} | {gap.Criterion:G1} | {gap.Mean:G1} | {fast.NumericalError:G1} |");
        }

        return Task.CompletedTask;
    }

    private static IEnumerable<(string Name, Func<Func<InferenceOptions, InferenceOptions>, Posterior> Solve)> Cases()
    {
        foreach (var (name, draw) in Scenarios.All)
        {
            yield return ($"scenario: {name}", change => draw(20_000, 2).With(change).Solve());
        }

        yield return ("snp_tumour_chr1", change => Segmenter.Segment(
            PublicProfile.Read("snp_tumour_chr1")[0].Values,
            [],
            ValueKind.Unknown,
            new SegmenterSettings { Inference = change(new()) }).Posterior);
        yield return ("250,000 flat", change => Scenarios.Of(Signals.Gaussian(1, 250_000, _ => 0), null).With(change).Solve());
    }
}
