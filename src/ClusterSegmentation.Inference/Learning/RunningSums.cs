using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>
/// Statistics of any run [start, end) of a profile's even values in constant time.
/// Values are in noise standard deviations from the first one, and weights in typical points.
/// </summary>
internal sealed class RunningSums
{
    // The square of an outlier of about 6 sd.
    private const double MostRestored = 30;

    // A tiny weight can round away in the running sum.
    private const double LeastWeight = 1e-9;

    private readonly double[] sums;
    private readonly double[] squares;
    private readonly double[] weights;
    private readonly int[] events;

    [MethodImpl(Jit.Hot)]
    public RunningSums(PreparedProfile profile, PointNoise noise)
    {
        var values = profile.Even;
        var given = profile.Weights.Span;
        sums = GC.AllocateUninitializedArray<double>(values.Length + 1);
        squares = GC.AllocateUninitializedArray<double>(values.Length + 1);
        weights = GC.AllocateUninitializedArray<double>(values.Length + 1);
        events = profile.Events;
        var unit = noise.TypicalSd;
        var unclipped = profile.Unclipped;
        double sum = sums[0] = 0, square = squares[0] = 0, total = weights[0] = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var weight = given.IsEmpty ? 1 : given[i] / noise.TypicalWeight;
            var value = (values[i] - values[0]) / unit;
            sums[i + 1] = sum += weight * value;
            weights[i + 1] = total += weight;
            square += weight * value * value;

            // Clipping makes a noisy stretch look smooth, so its scatter keeps some of what was cut off.
            if (values[i] != unclipped[i])
            {
                var before = noise.Deviation(unclipped, i, weight * noise.TypicalWeight);
                var after = before + (values[i] - unclipped[i]) * Math.Sqrt(weight) / unit;
                square += Math.Clamp(before * before - after * after, 0, MostRestored);
            }

            squares[i + 1] = square;
        }
    }

    public int Length => sums.Length - 1;

    [MethodImpl(Jit.Inline)]
    public double Weight(int start, int end) => double.MaxNative(weights[end] - weights[start], LeastWeight);

    [MethodImpl(Jit.Inline)]
    public double Sum(int start, int end) => sums[end] - sums[start];

    public double Mean(int start, int end) => Sum(start, end) / Weight(start, end);

    /// <summary>The weighted sum of squares around the run's mean.</summary>
    [MethodImpl(Jit.Inline)]
    public double Scatter(int start, int end) =>
        Math.Max(0, squares[end] - squares[start] - Sum(start, end) * Mean(start, end));

    /// <summary>Whether one of the run's points is too far out to be noise.</summary>
    public bool HoldsEvent(int start, int end)
    {
        var found = Array.BinarySearch(events, start);
        return found >= 0 || (~found < events.Length && events[~found] < end);
    }

    /// <summary>The squared step between two adjacent runs. Under independent noise it is 1 on average.</summary>
    [MethodImpl(Jit.Inline)]
    public double SquaredContrast(int start, int middle, int end) =>
        SquaredContrast(Repeated<Lanes64>(start), Repeated<Lanes64>(middle), Repeated<Lanes64>(end)).ToDouble();

    /// <summary>Over the pairs of adjacent blocks within a run, one pair at every stride.</summary>
    [MethodImpl(Jit.Hot)]
    public double SumOfSquaredContrasts(int start, int end, int block, int stride)
    {
        // Four lanes on every processor, so that the order of the sum is the same.
        var totals = Lanes256.Of(0);
        var middle = start + block;
        for (; stride == 1 && middle + 3 + block <= end; middle += 4)
        {
            totals += SquaredContrast(
                From<Lanes256>(middle - block), From<Lanes256>(middle), From<Lanes256>(middle + block));
        }

        var lanes = Unsafe.BitCast<Lanes256, Vector256<double>>(totals);
        var total = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (; middle + block <= end; middle += stride)
        {
            total += SquaredContrast(middle - block, middle, middle + block);
        }

        return total;
    }

    /// <summary>The lesser of a run's squared contrasts with its two flanks of this length.</summary>
    public double SquaredBump(int start, int end, int flank) => Math.Min(
        SquaredContrast(Math.Max(0, start - flank), start, end),
        SquaredContrast(start, end, Math.Min(Length, end + flank)));

    /// <summary>The boundary inside a run of two points or more that has the largest squared contrast.</summary>
    [MethodImpl(Jit.Inline)]
    public (int Boundary, double Contrast) BestSplit(int start, int end) =>
        Vector512.IsHardwareAccelerated && end - start > Lanes512.Count ? BestSplit<Lanes512>(start, end)
        : end - start > Lanes256.Count ? BestSplit<Lanes256>(start, end)
        : BestSplit<Lanes64>(start, end);

    // It has the same digits at every width.
    [MethodImpl(Jit.Inline)]
    private static T SquaredContrast<T>((T Weight, T Sum) start, (T Weight, T Sum) middle, (T Weight, T Sum) end)
        where T : struct, ILanes<T>
    {
        var left = T.Max(middle.Weight - start.Weight, T.Of(LeastWeight));
        var right = T.Max(end.Weight - middle.Weight, T.Of(LeastWeight));
        var difference = (end.Sum - middle.Sum) * left - (middle.Sum - start.Sum) * right;
        return difference * difference / (left * right * (left + right));
    }

    [MethodImpl(Jit.Inline)]
    private static T Load<T>(ReadOnlySpan<double> values)
        where T : struct, ILanes<T> => MemoryMarshal.Read<T>(MemoryMarshal.AsBytes(values[..T.Count]));

    // Each lane keeps its own best, since a branch on every new one is too often mispredicted. The last vector overlaps
    // the one before. Places are negated, so that the largest is the earliest.
    [MethodImpl(Jit.Hot)]
    private (int Boundary, double Contrast) BestSplit<T>(int start, int end)
        where T : struct, ILanes<T>
    {
        var (atStart, atEnd) = (Repeated<T>(start), Repeated<T>(end));
        T largest = T.Of(0), places = T.Of(-start - 1), lanes = Load<T>([0, 1, 2, 3, 4, 5, 6, 7]);
        for (var next = start + 1; next < end; next += T.Count)
        {
            var first = Math.Min(next, end - T.Count);
            var contrasts = SquaredContrast(atStart, From<T>(first), atEnd);
            places = T.Select(T.Greater(contrasts, largest), T.Of(-first) - lanes, places);
            largest = T.Max(contrasts, largest);
        }

        var most = T.Largest(largest);
        return (-(int)T.Largest(T.Select(T.Greater(T.Of(most), largest), T.Of(-end), places)), most);
    }

    // The running sums at one boundary, in every lane.
    [MethodImpl(Jit.Inline)]
    private (T Weight, T Sum) Repeated<T>(int boundary)
        where T : struct, ILanes<T> => (T.Of(weights[boundary]), T.Of(sums[boundary]));

    // Those at consecutive boundaries.
    [MethodImpl(Jit.Inline)]
    private (T Weight, T Sum) From<T>(int boundary)
        where T : struct, ILanes<T> => (Load<T>(weights.AsSpan(boundary)), Load<T>(sums.AsSpan(boundary)));
}
