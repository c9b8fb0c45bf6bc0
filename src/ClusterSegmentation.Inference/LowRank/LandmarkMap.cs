using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Gives boundaries their coordinates. Seen from afar, a boundary matters only through the posterior of the segment
/// that reaches it. So a channel has two axes, the mean and how well it is known, and two more if it learns a variance.
/// </summary>
internal sealed unsafe class LandmarkMap
{
    /// <summary>The most boundaries. The longest profile has fewer candidates for landmarks.</summary>
    public const int Room = 4096;

    public const int Pitch = Room + 80;

    /// <summary>The floats in a vector, on every processor, so that all pick the same landmarks.</summary>
    public const int Lanes = 8;

    private readonly SegmentEvidence evidence;

    // The statistics of the segment that reaches each boundary.
    private readonly Statistics reaching;

    public LandmarkMap(SegmentEvidence evidence, Arena arena)
    {
        this.evidence = evidence;
        foreach (var channel in evidence.Channels)
        {
            Axes += channel.Metric.HasVariance ? 4 : 2;
        }

        reaching = new Statistics(arena.Take(4 * Pitch), Pitch);
        Coordinates = (float*)arena.Take(Axes * Pitch / 2);
    }

    public int Axes { get; }

    /// <summary>At [axis][boundary]. A vector can be read from any boundary on.</summary>
    public float* Coordinates { get; }

    /// <param name="boundaries">All on one side of the viewpoint, with the last repeated to fill a vector.</param>
    /// <param name="count">Without those repeats.</param>
    /// <param name="viewpoint">The other end of their segments.</param>
    [MethodImpl(Jit.Hot)]
    public void Locate(int* boundaries, int count, int viewpoint)
    {
        Bounds.AtMost(count, Room);
        count = Tiling.RoundUp(count, Lanes);
        var axis = Coordinates;
        foreach (var channel in evidence.Channels)
        {
            var metric = channel.Metric;
            Measure(channel, boundaries, count, viewpoint);
            AddAxis(null, reaching.Count, count, 1, ref axis);
            AddAxis(reaching.Sum, reaching.Weight, count, 1, ref axis);
            if (metric.HasVariance)
            {
                TurnToVariances(metric, count);
                AddAxis(reaching.Squares, reaching.Weight, count, metric.Variance, ref axis);
                AddAxis(null, reaching.Count, count, metric.VariancePrecision, ref axis);
            }
        }
    }

    // The coordinate is a quotient. A null numerator stands for ones.
    [MethodImpl(Jit.Hot)]
    private static void AddAxis(double* above, double* below, nint count, float importance, ref float* axis)
    {
        var places = axis;
        var origin = Vector256.Create((above == null ? 1 : above[0]) / below[0]);
        Vector256<float> least = default, most = default;
        for (nint k = 0; k < count; k += Lanes)
        {
            var lower = (above == null ? Vector256<double>.One : Vector256.Load(above + k)) / Vector256.Load(below + k);
            var upper = (above == null ? Vector256<double>.One : Vector256.Load(above + k + 4))
                / Vector256.Load(below + k + 4);
            var place = Vector256.Narrow(lower - origin, upper - origin);
            place.Store(places + k);
            least = Vector256.MinNative(least, place);
            most = Vector256.MaxNative(most, place);
        }

        // Interpolation is weakest near the edges of its domain, so those are stretched, as by Chebyshev nodes.
        Vector256<float> low = -Largest(-least), high = Largest(most);
        var scale = Vector256.Create(0.25f * importance * importance) / (high - low + Vector256.Create(1e-12f));
        for (nint k = 0; k < count; k += Lanes)
        {
            var place = Vector256.Load(places + k);
            (Vector256.Sqrt((place - low) * scale) - Vector256.Sqrt((high - place) * scale)).Store(places + k);
        }

        Vector256<float>.Zero.Store(places + count);
        axis += Pitch;
    }

    // In every lane.
    [MethodImpl(Jit.Inline)]
    private static Vector256<float> Largest(Vector256<float> x)
    {
        x = Vector256.MaxNative(x, Vector256.Shuffle(x, Vector256.Create(4, 5, 6, 7, 0, 1, 2, 3)));
        x = Vector256.MaxNative(x, Vector256.Shuffle(x, Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5)));
        return Vector256.MaxNative(x, Vector256.Shuffle(x, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)));
    }

    [MethodImpl(Jit.Hot)]
    private void Measure(ChannelEvidence channel, int* boundaries, nint count, int viewpoint)
    {
        var own = channel.OwnBoundaries;
        var hasVariance = channel.Metric.HasVariance;
        Statistics at = channel.Sums.At, to = reaching;
        Bounds.Index(viewpoint, evidence.Grid.Capacity);
        nint from = own == null ? viewpoint : own[viewpoint];
        double weight = at.Weight[from], sum = at.Sum[from], half = Math.Sign(boundaries[0] - viewpoint) / 2.0;
        for (nint k = 0; k < count; k++)
        {
            Bounds.Index(boundaries[k], evidence.Grid.Capacity);
            nint b = own == null ? boundaries[k] : own[boundaries[k]];
            double m = b - from, w = at.Weight[b] - weight;
            if (w == 0)
            {
                // A run of no weight counts as half a point.
                m = w = half;
            }

            to.Count[k] = m;
            to.Weight[k] = w;
            to.Sum[k] = at.Sum[b] - sum;
            if (hasVariance)
            {
                to.Squares[k] = at.Squares[b] - at.Squares[from];
            }
        }
    }

    // Leaves each variance as Squares / Weight, and adds the prior's points to Count.
    [MethodImpl(Jit.Hot)]
    private void TurnToVariances(LandmarkMetric metric, nint count)
    {
        var to = reaching;
        double sign = Math.Sign(to.Count[0]);
        Vector256<double> points = Vector256.Create(sign * metric.PriorCount);
        Vector256<double> squares = Vector256.Create(sign * metric.PriorSquares);
        for (nint k = 0; k < count; k += 4)
        {
            Vector256<double> m = Vector256.Load(to.Count + k) + points, w = Vector256.Load(to.Weight + k);
            var s = Vector256.Load(to.Sum + k);
            ((Vector256.Load(to.Squares + k) + squares) * w - s * s).Store(to.Squares + k);
            (m * w).Store(to.Weight + k);
            m.Store(to.Count + k);
        }
    }
}
