using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Writes a comparison for a reader or for a script.</summary>
internal static class ComparisonText
{
    private const int FormatVersion = 1;
    private const int ShownShifts = 15;
    private const int ShownPositions = 6;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    public static string AsJson(ComparisonResult comparison)
    {
        var json = JsonSerializer.SerializeToNode(comparison, Json)!.AsObject();
        json.Insert(0, "format_version", JsonValue.Create(FormatVersion));
        return json.ToJsonString(Json);
    }

    public static IEnumerable<string> AsLines(ComparisonResult comparison)
    {
        yield return $"Region {MessageText.Plain(comparison.Region)}";
        var width = comparison.Samples.Max(s => MessageText.Plain(s.Sample).Length);
        foreach (var sample in comparison.Samples)
        {
            var name = MessageText.Plain(sample.Sample).PadRight(width);
            var status = JsonNamingPolicy.KebabCaseLower.ConvertName(sample.Status.ToString());
            yield return $"  {name}  {status,-15}  {Describe(sample)}";
        }

        yield return "";
        var compared = comparison.Samples.Count(s => s.Status == SampleStatus.Compared);
        yield return comparison.Common is { } common
            ? $"Probability of a common location in {compared} samples: {Probability(common.Probability)} "
                + $"(p0 {common.PriorProbability}, Q {common.PosteriorAgreement:G4}, q {common.PriorAgreement:G4})"
            : "No comparison is possible.";
        if (comparison.Common is { Probability: >= 0.05, Position: { } position })
        {
            yield return $"Most probable common position: {position:N0}";
        }

        if (comparison.Shift is { } shift)
        {
            yield return $"Shift of {MessageText.Plain(shift.To)} from {MessageText.Plain(shift.From)}:";
            foreach (var (estimate, unit) in new[] { (shift.Points, "points"), (shift.Bases, "bases") })
            {
                yield return $"  {estimate.Best:N0} {unit}, {100 * shift.Credibility:0.##}% credible interval "
                    + $"{estimate.Lower:N0} to {estimate.Upper:N0}";
            }

            yield return "  points  probability";
            var likeliest = shift.Posterior.OrderByDescending(s => s.Probability)
                .Take(ShownShifts)
                .Where((s, rank) => rank == 0 || s.Probability >= 0.001);
            foreach (var (points, probability) in likeliest.OrderBy(s => s.Points))
            {
                yield return $"  {points,6}  {probability:0.0000}";
            }
        }

        foreach (var note in comparison.Notes)
        {
            yield return MessageText.Plain(note);
        }
    }

    private static string Probability(double p) => p > 0.9999 ? "> 0.9999" : p < 0.0001 ? "< 0.0001" : $"{p:0.0000}";

    private static string Describe(SampleFinding sample) => sample switch
    {
        { Status: SampleStatus.Compared or SampleStatus.OneChange, ChangePoints: [var c] } =>
            $"at {c.Position:N0} ({c.CiStart:N0} to {c.CiEnd:N0}), step {c.Step:+0.00;-0.00}"
            + (c.Existence is { } existence ? $", existence {existence:0.00}" : ""),
        { ChangePoints: { Count: > 0 } some } =>
            $"at {string.Join("; ", some.Take(ShownPositions).Select(c => $"{c.Position:N0}"))}"
            + $"{(some.Count > ShownPositions ? "; ..." : ".")} {MessageText.Plain(sample.Detail)}",
        _ => MessageText.Plain(sample.Detail),
    };
}
