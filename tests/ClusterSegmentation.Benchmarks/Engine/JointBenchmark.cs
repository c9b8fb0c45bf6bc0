using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class JointBenchmark : IBenchmark
{
    private const int Samples = 20;
    private const int Runs = 2;

    private static readonly SegmenterSettings Settings = new();

    public string Name => "joint";

    public string Description =>
        "Inference on a patient's twenty samples together and apart. Takes the number of places (250,000).";

    public Task RunAsync(string[] arguments)
    {
        var places = arguments is [var given] ? int.Parse(given, provider: null) : 250_000;
        Console.WriteLine("| Seed | Shared segments | Found apart | Together | Apart, s | Together, s | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var (seed, segments) in new[] { (1, 1), (1, 20), (2, 20), (3, 20) })
        {
            var samples = Array.ConvertAll(
                JointProblem.Samples(seed, places, Samples, segments, step: 1, density: 0.95).Channels, OnGrid);
            double apart = double.MaxValue, together = double.MaxValue;
            int foundApart = 0, foundTogether = 0;
            for (var run = 0; run < Runs; run++)
            {
                apart = Math.Min(apart, Clock.Best(1, () => foundApart = samples.Sum(Apart)));
                together = Math.Min(together, Clock.Best(1, () => foundTogether = Together(samples)));
            }

            Console.WriteLine(
                $"| {seed} | {segments} | {foundApart} | {foundTogether} | {apart:F1} | {together:F1} "
                + $"| {together / apart:F2} |");
        }

        return Task.CompletedTask;
    }

    // Each returns the number of segments found.
    private static int Apart(GridProfile sample) => Segmenter
        .Segment(sample.Values, SampleModel.Learn([sample.Values], Settings, default), Settings, default)
        .Segments.Count;

    private static int Together(GridProfile[] samples)
    {
        var patient = PatientModel.Learn([.. samples.Select(sample => new[] { sample })], Settings, default);
        return JointSegmenter.Segment(samples, patient, Settings, default).Sum(one => one.Result!.Segments.Count);
    }

    // Log ratios with a noise sd of 0.2.
    private static GridProfile OnGrid(Channel channel)
    {
        var values = Array.ConvertAll(channel.Values.ToArray(), value => 0.2 * value);
        return new GridProfile(new ProfileValues(values, default, ValueKind.Log2), channel.Places);
    }
}
