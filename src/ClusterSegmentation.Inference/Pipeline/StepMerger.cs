namespace ClusterSegmentation.Inference;

/// <summary>Removes the boundaries whose steps are smaller than the user cares for.</summary>
internal static class StepMerger
{
    /// <summary>The smallest step goes first, and its neighbours are measured again.</summary>
    /// <param name="segments">The best segmentation.</param>
    /// <param name="least">The smallest step kept, on the scale of the levels.</param>
    /// <param name="step">Measures the step between two segments, on that scale.</param>
    /// <param name="merged">Makes the segment between two boundaries.</param>
    public static List<Segment> Merge(
        IEnumerable<Segment> segments,
        double least,
        Func<Segment, Segment, double> step,
        Func<int, int, Segment> merged)
    {
        List<Segment> kept = [.. segments];
        double StepAfter(int i) => step(kept[i], kept[i + 1]);

        while (kept.Count > 1)
        {
            var smallest = Enumerable.Range(0, kept.Count - 1).MinBy(StepAfter);
            if (StepAfter(smallest) >= least)
            {
                break;
            }

            kept[smallest] = merged(kept[smallest].FirstIndex - 1, kept[smallest + 1].LastIndex);
            kept.RemoveAt(smallest + 1);
        }

        return kept;
    }
}
