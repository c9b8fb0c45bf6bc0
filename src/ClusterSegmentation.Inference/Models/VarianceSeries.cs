using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Models;

/// <summary>
/// The Gaussian evidence under a strong prior on the variance. With the prior's share added to a segment's count F,
/// weight V, sum S and squares U, it is −(power · F / 2) log((UV − S²) / FV) plus terms in the count and weight. That
/// ratio is nearly always close to 1, so a short series gives its logarithm.
/// </summary>
/// <param name="Power">The power of the likelihood. The other values are divided by it.</param>
/// <param name="Count">The prior's share of F.</param>
/// <param name="Weight">Of V.</param>
/// <param name="Sum">Of S.</param>
/// <param name="Squares">Of U.</param>
/// <param name="Weighted">Whether the points have weights.</param>
internal sealed unsafe record VarianceSeries(
    double Power, double Count, double Weight, double Sum, double Squares, bool Weighted)
{
    // log(u / v) = 2 atanh s for s = (u − v)/(u + v). Up to this |s|, the fitted series errs by 1e-16.
    private const double Reach = 0.035;

    /// <inheritdoc cref="IEvidenceFormula.AddRowsBySeries"/>
    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public int AddRows<T>(in EvidenceTile tile, int from)
        where T : struct, ILanes<T>
    {
        T c0 = T.Of(Power), c1 = T.Of(Power / 2 * 0.6666666667692228);
        T c2 = T.Of(Power / 2 * 0.39999956351789806), c3 = T.Of(Power / 2 * 0.2862731661572266);
        var priorWeight = T.Of(Weight);
        double* counts = tile.AtEnds.Count, weights = tile.AtEnds.Weight;
        double* sums = tile.AtEnds.Sum, squareSums = tile.AtEnds.Squares;
        var room = stackalloc double[Tiling.Stride];
        var ratios = Arena.Align(room);
        nint length = tile.Columns;
        for (var i = from; i < tile.Starts.Count; i++)
        {
            nint start = tile.Starts[i];
            T count = T.Of(tile.AtStarts.Count[start] - Count), weight = T.Of(tile.AtStarts.Weight[start]);
            T sum = T.Of(tile.AtStarts.Sum[start] - Sum), squares = T.Of(tile.AtStarts.Squares[start] - Squares);
            var largest = T.Of(0);
            for (nint j = 0; j < length; j += T.Count)
            {
                // All four are negated, which lets each subtraction read straight from memory.
                T f = count - T.Load(counts + j), v = weight - T.Load(weights + j) - priorWeight;
                T total = sum - T.Load(sums + j), u = squares - T.Load(squareSums + j);
                T spread = u * v - total * total, lower = f * v;
                var s = (spread - lower) / (spread + lower);
                largest = T.Max(largest, T.Abs(s));
                T.Store(s, ratios + j);
            }

            if (!T.AllGreater(T.Of(Reach), largest))
            {
                return i;
            }

            double* terms = tile.Sum.Terms(i, start), target = tile.Sum.Target(i);
            if (Weighted)
            {
                // −½ log(V / the prior's weight), which a weighted profile cannot take from a table.
                for (nint j = 0; j < length; j += T.Count)
                {
                    var log = VectorMath<T>.LogRatio(T.Load(weights + j) - weight + priorWeight, priorWeight);
                    T.Store(T.MultiplyAdd(log, T.Of(-0.5), T.Load(terms + j)), target + j);
                }

                terms = target;
            }

            // In one loop the chain of dependent operations is so long that the processor idles.
            for (nint j = 0; j < length; j += T.Count)
            {
                T f = count - T.Load(counts + j), s = T.Load(ratios + j), z = s * s;
                var series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(z, c3, c2), z, c1), z, c0);
                T.Store(T.MultiplyAdd(series, f * s, T.Load(terms + j)), target + j);
            }
        }

        return tile.Starts.Count;
    }
}
