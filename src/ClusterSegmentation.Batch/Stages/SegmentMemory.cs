using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

internal static class SegmentMemory
{
    /// <summary>A draft's running sums and a result's posteriors, which wait while another sample is solved.</summary>
    private const int BytesPerWaitingPoint = 150;

    /// <summary>The estimated bytes for profiles of these lengths that are segmented together.</summary>
    public static long Of(IReadOnlyList<int> points, SegmenterSettings settings) =>
        InferenceCost.Bytes(points.Max(), settings.Inference)
        + (BytesPerWaitingPoint * (points.Sum(count => (long)count) - points.Max()));
}
