using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Calls;

/// <summary>What <c>call</c> says of a sample.</summary>
/// <param name="Name">The sample.</param>
/// <param name="Fits">At least one, the best first.</param>
/// <param name="CopyNumbers">For each finished profile, a row for each of its segments.</param>
internal sealed record SampleCalls(
    string Name, IReadOnlyList<FitRow> Fits, OrderedDictionary<ProfileKey, CopyNumberRow[]> CopyNumbers)
{
    public FitRow Best => Fits[0];
}
