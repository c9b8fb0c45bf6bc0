using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// Channels of known variance, whose tiles are evaluated together. Σ s²/v is kept as one fraction, and its denominator
/// is Π v. So one division and one logarithm serve them all.
/// </summary>
internal abstract class ChannelPool(KnownVariance[] members)
{
    public KnownVariance[] Members { get; } = members;

    /// <summary>As few pools as keep each product finite. A channel that cannot be in any is left out.</summary>
    public static ChannelPool[] Of(IEnumerable<KnownVariance> channels, Kernel kernel)
    {
        List<List<KnownVariance>> pools = [];
        var room = double.NegativeInfinity;
        foreach (var channel in channels.Where(channel => channel.LogRange <= KnownVariance.WidestLogRange))
        {
            if (channel.LogRange > room)
            {
                pools.Add([]);
                room = KnownVariance.WidestLogRange;
            }

            pools[^1].Add(channel);
            room -= channel.LogRange;
        }

        return [.. pools.Select(pool => kernel.BindPool([.. pool]))];
    }

    /// <summary>Adds the members' log evidence to each entry of a tile.</summary>
    public abstract void Add(in Starts starts, in Ends ends, TileSum sum);
}

/// <summary>A pool at one vector width. Its loops are short, since a long chain of steps idles the processor.</summary>
internal sealed unsafe class ChannelPool<T>(KnownVariance[] members) : ChannelPool(members)
    where T : struct, ILanes<T>
{
    // The entries that go through the loops together. Their fractions stay in the first-level cache.
    private const int Strip = 4 * Tiling.Leaf;

    private readonly double constant = members.Sum(member => member.Constant);

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public override void Add(in Starts starts, in Ends ends, TileSum sum)
    {
        var room = stackalloc double[2 * Strip + 8];
        var fractions = Arena.Align(room);
        var pool = Members;
        var width = Tiling.RoundUp(ends.Count, T.Count);
        Bounds.AtMost(width, Strip);
        for (int from = 0, most = Strip / Math.Max(1, width); from < starts.Count; from += most)
        {
            var rows = new Stretch(from, Math.Min(starts.Count, from + most));
            if (pool.Length == 1)
            {
                Begin<One>(pool[0], starts, rows, ends, fractions);
                AddLogs(fractions, starts, rows, width, sum);
                continue;
            }

            if (pool.Length % 2 == 1)
            {
                Begin<Two>(pool[0], starts, rows, ends, fractions);
            }
            else
            {
                Join<One>(pool[0], pool[1], starts, rows, ends, fractions);
            }

            for (var next = 2 - pool.Length % 2; next < pool.Length; next += 2)
            {
                Join<Two>(pool[next], pool[next + 1], starts, rows, ends, fractions);
            }

            Divide(fractions, rows.Length * width);
            AddLogs(fractions, starts, rows, width, sum);
        }
    }

    // TFractions counts that of this channel, or that and those to come. A lone one is divided as it is made.
    [MethodImpl(Jit.Hot)]
    private static void Begin<TFractions>(
        in KnownVariance only, in Starts starts, Stretch rows, in Ends ends, double* fractions)
        where TFractions : struct, ICount
    {
        var channel = new KnownColumns<T>(only, ends);
        for (nint i = rows.From, width = ends.Count; i < rows.To; i++)
        {
            var (weight, sum) = KnownColumns<T>.AtStart(only, starts[(int)i]);
            for (nint j = 0; j < width; j += T.Count, fractions += 2 * T.Count)
            {
                T above = channel.Square(j, sum), below = channel.Weight(j, weight);
                if (TFractions.Value == 1)
                {
                    Divide(above, below, fractions);
                }
                else
                {
                    T.Store(above, fractions);
                    T.Store(below, fractions + T.Count);
                }
            }
        }
    }

    // TFractions counts that of these two channels, or that and the one so far.
    [MethodImpl(Jit.Hot)]
    private static void Join<TFractions>(
        in KnownVariance one, in KnownVariance other, in Starts starts, Stretch rows, in Ends ends, double* fractions)
        where TFractions : struct, ICount
    {
        KnownColumns<T> left = new(one, ends), right = new(other, ends);
        for (nint i = rows.From, width = ends.Count; i < rows.To; i++)
        {
            var (leftWeight, leftSum) = KnownColumns<T>.AtStart(one, starts[(int)i]);
            var (rightWeight, rightSum) = KnownColumns<T>.AtStart(other, starts[(int)i]);
            for (nint j = 0; j < width; j += T.Count, fractions += 2 * T.Count)
            {
                T u = left.Weight(j, leftWeight), v = right.Weight(j, rightWeight);
                T above = T.MultiplyAdd(left.Square(j, leftSum), v, right.Square(j, rightSum) * u), below = u * v;
                if (TFractions.Value > 1)
                {
                    var belowSoFar = T.Load(fractions + T.Count);
                    above = T.MultiplyAdd(above, belowSoFar, T.Load(fractions) * below);
                    below *= belowSoFar;
                }

                T.Store(above, fractions);
                T.Store(below, fractions + T.Count);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Divide(double* fractions, nint count)
    {
        for (var end = fractions + 2 * count; fractions < end; fractions += 2 * T.Count)
        {
            Divide(T.Load(fractions), T.Load(fractions + T.Count), fractions);
        }
    }

    // Writes a fraction less the whole part of its denominator's logarithm, and the quotient that gives the rest of
    // that logarithm.
    [MethodImpl(Jit.Inline)]
    private static void Divide(T above, T below, double* parts)
    {
        var ratio = Ratio<T>.Of(below, T.Of(1));
        var inverse = T.Of(1) / (below * ratio.Total);
        var whole = ratio.Exponent * T.Of(-VectorMath<T>.Ln2);
        T.Store(T.MultiplyAdd(above * ratio.Total, inverse, whole), parts);
        T.Store(ratio.Difference * below * inverse, parts + T.Count);
    }

    [MethodImpl(Jit.Hot)]
    private void AddLogs(double* parts, in Starts starts, Stretch rows, nint width, TileSum sum)
    {
        var shared = T.Of(constant);
        for (var i = rows.From; i < rows.To; i++)
        {
            double* target = sum.Target(i), terms = sum.Terms(i, starts[i]);
            for (nint j = 0; j < width; j += T.Count, parts += 2 * T.Count)
            {
                var twice = T.Load(parts) - Ratio<T>.LogNearOne(T.Load(parts + T.Count));
                T.Store(T.MultiplyAdd(twice, T.Of(0.5), T.Load(terms + j) + shared), target + j);
            }
        }
    }
}
