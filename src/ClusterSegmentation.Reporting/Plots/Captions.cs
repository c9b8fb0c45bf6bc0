using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>The words that the figures share.</summary>
internal static class Captions
{
    public static string Chromosome(string name) => name.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? name : $"chromosome {name}";

    public static string Credibility(ResultFolder folder) => $"{Ruler.Label(100 * folder.Credibility)}%";

    /// <summary>The key to the colour of doubtful changes, if there are any.</summary>
    public static KeyEntry[] Doubtful(IEnumerable<ProfilePoints> profiles, OxyColor band) =>
        profiles.Any(profile => Array.Exists(profile.Profile.ChangePoints, change => change.IsDoubtful))
            ? [new(Glyph.Band, band, $"Existence below {Ruler.Label(ChangePointRow.DoubtfulBelow)}")]
            : [];

    public static string Subtitle(ResultFolder folder, IReadOnlyList<ProfilePoints> profiles)
    {
        var rows = profiles.Select(p => p.Profile.Row).ToList();
        var (segments, selected) = (rows.Sum(r => r.SegmentCount), rows.Sum(r => r.SelectedK));
        var noise = DisplayScale.TypicalNoise(profiles.Select(p => p.Scale));
        string?[] facts =
        [
            Count(rows.Sum(r => (long)r.Points), "point"),
            Count(segments, "segment") + (selected == segments ? "" : $" ({selected:N0} before small steps were merged)"),
            $"noise sd {Ruler.Label(noise, 2)}",
            profiles[0].Profile.Baseline == 0 ? null : $"baseline {Ruler.Label(profiles[0].Profile.Baseline, 3)}",
            $"{rows[0].Model} model",
            folder.Complete ? null : "unfinished run",
        ];
        return string.Join(" · ", facts.OfType<string>());
    }

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
