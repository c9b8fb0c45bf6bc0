using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// A coarse look at the range of x = log f − r(i) − c(j). It turns away most hopeless tiles before any work on them.
/// </summary>
internal sealed class Admissibility
{
    private const int Steps = 4;

    // The largest |x| is about this share of the widest swing that so few starts and ends show.
    private const double Share = 0.8;

    private readonly SegmentEvidence evidence;
    private readonly double limit;
    private readonly (int Start, double Least, double Most)[] rows = new (int, double, double)[Steps + 1];

    // The starts are spaced evenly in the logarithm of their distance from the ends.
    private Admissibility(SegmentEvidence evidence, Stretch starts, int firstEnd, double tolerance)
    {
        this.evidence = evidence;
        limit = Skeleton.Range(tolerance) / Share;
        double distance = firstEnd - starts.To + 1, step = Math.Sqrt(Math.Sqrt((firstEnd - starts.From) / distance));
        for (var i = 0; i <= Steps; i++, distance *= step)
        {
            var start = Math.Max(starts.From, firstEnd - (int)(distance + 0.5));
            rows[i] = (start, double.PositiveInfinity, double.NegativeInfinity);
        }
    }

    public static bool Holds(SegmentEvidence evidence, Stretch starts, Stretch ends, double tolerance)
    {
        var look = new Admissibility(evidence, starts, ends.From, tolerance);
        return Enumerable.Range(0, Steps + 1).All(j => look.Admits(ends.From + (ends.Length - 1) * j / Steps));
    }

    /// <summary>The ends from a boundary on, as far as the tile stays admissible.</summary>
    public static Stretch Horizon(SegmentEvidence evidence, Stretch starts, int firstEnd, double tolerance)
    {
        var look = new Admissibility(evidence, starts, firstEnd, tolerance);
        int last = evidence.Grid.Extent.To - 1, reached = firstEnd;
        var end = firstEnd;
        while (reached < last && look.Admits(end))
        {
            reached = end;
            end = Math.Min(last, end + (end - starts.From) / 4);
        }

        return new Stretch(firstEnd, reached + 1);
    }

    private bool Admits(int end)
    {
        Span<double> logF = stackalloc double[Steps + 1];
        double mean = 0, swing = 0;
        for (var i = 0; i <= Steps; i++)
        {
            logF[i] = evidence.LogF(rows[i].Start, end);
            mean += logF[i] / (Steps + 1);
        }

        for (var i = 0; i <= Steps; i++)
        {
            ref var row = ref rows[i];
            row.Least = Math.Min(row.Least, logF[i] - mean);
            row.Most = Math.Max(row.Most, logF[i] - mean);
            swing = Math.Max(swing, row.Most - row.Least);
        }

        return swing <= limit;
    }
}
