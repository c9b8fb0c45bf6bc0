using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class ChannelsBenchmark : IBenchmark
{
    // Shares fall as 1 / (1 + this · the distance from an end), as among a SNP array's waves.
    private const double Waves = 0.015;

    public string Name => "channels";

    public string Description =>
        "The engine on channels together and apart. Takes the number of places (250,000), then those of channels.";

    public Task RunAsync(string[] arguments)
    {
        var numbers = Array.ConvertAll(arguments, argument => int.Parse(argument, provider: null));
        var places = numbers is [var given, ..] ? given : 250_000;
        Console.WriteLine("| Channels | Segments | Shares | Apart, s | Together, s | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var channels in numbers.Length > 1 ? numbers[1..] : [2, 20])
        {
            foreach (var (segments, waves) in new[] { (1, 0), (1, Waves), (20, 0) })
            {
                var problem = JointProblem.Samples(1, places, channels, segments, step: 1, density: 0.9);
                problem = problem with { Channels = [.. problem.Channels.Select(one => Known(one, places, waves))] };
                var alone = Array.ConvertAll(
                    problem.Channels,
                    channel => new JointProblem([channel with { Places = null }], channel.Values.Length, new()));

                // The first run compiles.
                alone[0].Solve();
                var apart = Clock.Best(1, () => Array.ForEach(alone, one => one.Solve()));
                var together = Clock.Best(1, () => problem.Solve());
                Console.WriteLine(
                    $"| {channels} | {segments} | {(waves > 0 ? "Waves" : "Even")} | {apart:F2} | {together:F2} "
                    + $"| {together / apart:F2} |");
            }
        }

        return Task.CompletedTask;
    }

    // As the default preset states it, with a known variance.
    private static Channel Known(Channel channel, int places, double waves) => channel with
    {
        Model = new GaussianMeanModel(0, 0.25, 1),
        Weights = Signals.Weights(channel.Values.Length, channel.Values.Length),
        Shares = Array.ConvertAll(channel.Places!, place => 1 / (1 + waves * Math.Min(place, places - place))),
    };
}
