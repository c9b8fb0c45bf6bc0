using System.CommandLine;
using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli;

/// <summary>The options that decide what counts as a gain or a loss.</summary>
internal sealed class CallOptions
{
    public Option<double?> Threshold { get; } = new("--threshold")
    {
        Description = $"The log2 ratio to the baseline beyond which a segment is a gain or a loss. [default: {CallSettings.DefaultThreshold}]",
        HelpName = "LOG2",
    };

    public Option<double?> LossThreshold { get; } = new("--loss-threshold") { Description = "The same for losses alone. [default: --threshold]", HelpName = "LOG2" };

    public Option<double?> Baseline { get; } = new("--baseline")
    {
        Description = "The neutral level of every sample, on the scale of segments.mean; 0 keeps log2 ratios as they are. [default: each sample's median level]",
        HelpName = "LEVEL",
    };

    public CallSettings Read(ParseResult parsed)
    {
        double? Finite(Option<double?> option) => parsed.GetValue(option) is { } value && !double.IsFinite(value)
            ? throw new UserErrorException($"{option.Name} must be a finite number.")
            : parsed.GetValue(option);

        var gain = Finite(Threshold) ?? CallSettings.DefaultThreshold;
        return gain < 0
            ? throw new UserErrorException($"--threshold is a distance from the baseline, so it cannot be {gain}. Give a number such as {CallSettings.DefaultThreshold}.")
            : new CallSettings { GainThreshold = gain, LossThreshold = Math.Abs(Finite(LossThreshold) ?? gain), Baseline = Finite(Baseline) };
    }
}
