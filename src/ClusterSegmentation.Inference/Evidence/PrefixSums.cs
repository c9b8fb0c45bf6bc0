using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A channel's sufficient statistics at consecutive places in memory: a count, Σw, Σwz and Σwz².</summary>
internal readonly unsafe struct Statistics(double* start, long pitch)
{
    public double* Count { get; } = start;

    public double* Weight { get; } = start + pitch;

    public double* Sum { get; } = start + 2 * pitch;

    public double* Squares { get; } = start + 3 * pitch;

    public static Statistics operator +(Statistics statistics, int offset) =>
        new(statistics.Count + offset, statistics.Weight - statistics.Count);

    public void Set(int place, double count, double weight, double sum, double squares)
    {
        Bounds.Line(Squares + place, 1);
        Count[place] = count;
        Weight[place] = weight;
        Sum[place] = sum;
        Squares[place] = squares;
    }
}

/// <summary>The running sums of a channel's own points in one direction. The padding reflects the data.</summary>
internal sealed unsafe class PrefixSums
{
    private PrefixSums(Arena arena, Grid grid)
    {
        Grid = grid;
        At = new Statistics(arena.Take(4L * grid.Capacity), grid.Capacity);
    }

    /// <summary>One place for each point.</summary>
    public Grid Grid { get; }

    public Statistics At { get; }

    /// <summary>The sums of z = (value − centre) / unit. An exposure weighs the point but not its value.</summary>
    public static PrefixSums Of(
        Arena arena,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        double centre,
        double unit,
        bool exposure)
    {
        var n = values.Length;
        var sums = new PrefixSums(arena, new Grid(n));
        CompensatedSum weight = default, sum = default, squares = default;
        for (var b = 0; b < sums.Grid.Capacity; b++)
        {
            sums.At.Set(b, b, weight.Value, sum.Value, squares.Value);
            var point = PointAfter(b, n);
            var w = weights.IsEmpty ? 1 : weights[point];
            var z = (values[point] - centre) / unit;
            weight.Add(w);
            sum.Add(exposure ? z : w * z);
            squares.Add(exposure ? 0 : w * z * z);
        }

        return sums;
    }

    /// <summary>
    /// A point that counts as a share of one has only that share of a square in the sums. This makes up the rest with
    /// the variance given, so that a stretch of small shares does not pass for a stretch of little noise.
    /// </summary>
    public void AddUnshared(ReadOnlySpan<double> shares, double variance)
    {
        CompensatedSum added = default;
        for (var b = 0; b < Grid.Capacity && !shares.IsEmpty; b++)
        {
            At.Squares[b] += added.Value;
            added.Add((1 - shares[PointAfter(b, shares.Length)]) * variance);
        }
    }

    /// <summary>The same points from their other end. Differences keep every digit.</summary>
    public PrefixSums Reversed(Arena arena)
    {
        var reversed = new PrefixSums(arena, Grid.Reversed());
        for (var b = 0; b < Grid.Capacity; b++)
        {
            var from = Math.Max(0, Grid.Mirror(b));
            reversed.At.Set(b, b, -At.Weight[from], -At.Sum[from], -At.Squares[from]);
        }

        return reversed;
    }

    private static int PointAfter(int boundary, int points) =>
        boundary < points ? boundary : Math.Max(0, 2 * points - 1 - boundary);
}
