using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A channel with one point at each place, under one model and at one vector width.</summary>
internal sealed unsafe class FullChannel<T, TFormula>(TFormula model, PrefixSums sums)
    : ChannelEvidence(sums, model.Metric)
    where T : struct, ILanes<T>
    where TFormula : struct, IEvidenceFormula
{
    // Neighbouring starts are alike, so the full logarithm takes this many from one that a series cannot serve.
    private const int RowsAfterMiss = 8;

    private readonly Statistics at = sums.At;
    private readonly bool hasSeries = model.HasSeries;

    [MethodImpl(Jit.Hot)]
    public override void AddLengthTerms(double* table, int limit)
    {
        Bounds.Line(table, limit);
        for (var count = 1; count < limit; count++)
        {
            table[count] += model.CountTerm(count);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Gather(int* boundaries, int count, double* room)
    {
        var gathered = new Statistics(room, Tiling.Stride);
        for (var k = 0; k < count; k++)
        {
            var b = boundaries[k];
            Bounds.Index(b, Sums.Grid.Capacity);
            gathered.Set(k, b, at.Weight[b], at.Sum[b], at.Squares[b]);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override double Add(int start, int end, double sum)
    {
        Lanes64 count = new(end - start), weight = new(at.Weight[end] - at.Weight[start]);
        Lanes64 total = new(at.Sum[end] - at.Sum[start]), squares = new(at.Squares[end] - at.Squares[start]);
        var rest = model.LogEvidence(count, weight, total, squares, out var factor, out var ratio);
        return Lanes64.MultiplyAdd(factor, ratio.Log(), rest + new Lanes64(sum)).ToDouble();
    }

    [MethodImpl(Jit.Hot)]
    public override void Add(in Starts starts, in Ends ends, TileSum sum)
    {
        var tile = new EvidenceTile(at, starts, StatisticsAt(ends), ends.Count, sum);
        if (!hasSeries)
        {
            AddRows(tile, 0, starts.Count);
            return;
        }

        for (var row = 0; row < starts.Count; row += RowsAfterMiss)
        {
            row = model.AddRowsBySeries<T>(tile, row);
            if (row < starts.Count)
            {
                AddRows(tile, row, Math.Min(starts.Count, row + RowsAfterMiss));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Means(in Starts starts, in Ends ends, double* target)
    {
        var formula = model;
        var atEnds = StatisticsAt(ends);
        double* weights = atEnds.Weight, totals = atEnds.Sum;
        for (var i = 0; i < starts.Count; i++, target += Tiling.Stride)
        {
            T weight = T.Of(at.Weight[starts[i]]), sum = T.Of(at.Sum[starts[i]]);
            for (nint j = 0, length = ends.Count; j < length; j += T.Count)
            {
                T.Store(formula.Mean(T.Load(weights + j) - weight, T.Load(totals + j) - sum), target + j);
            }
        }
    }

    // A tiny weight can round away in the running sums. NaN fails every comparison, so it would prune silently.
    public override double BestFit(int start, int end)
    {
        var fit = model.BestFit(
            end - start,
            at.Weight[end] - at.Weight[start],
            at.Sum[end] - at.Sum[start],
            at.Squares[end] - at.Squares[start]);
        return double.IsFinite(fit) ? fit : double.PositiveInfinity;
    }

    [MethodImpl(Jit.Hot)]
    private static void AddLogs(double* parts, nint length, double* target)
    {
        for (nint j = 0; j < length; j += T.Count, parts += 4 * T.Count)
        {
            var ratio = new Ratio<T>(T.Load(parts), T.Load(parts + T.Count), T.Load(parts + 2 * T.Count));
            T.Store(T.MultiplyAdd(T.Load(parts + 3 * T.Count), ratio.Log(), T.Load(target + j)), target + j);
        }
    }

    [MethodImpl(Jit.Inline)]
    private Statistics StatisticsAt(in Ends ends) =>
        ends.Scattered == null ? at + ends.First : new Statistics(ends.Gathered, Tiling.Stride);

    // In one loop the chain of dependent operations is so long that the processor idles. Two keep it busier.
    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    private void AddRows(in EvidenceTile tile, int from, int to)
    {
        var room = stackalloc double[4 * Tiling.Leaf + 8];
        var parts = Arena.Align(room);
        for (var i = from; i < to; i++)
        {
            var start = tile.Starts[i];
            var target = tile.Sum.Target(i);
            Prepare(start, tile.AtEnds, tile.Columns, tile.Sum.Terms(i, start), target, parts);
            AddLogs(parts, tile.Columns, target);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Prepare(int start, in Statistics ends, nint length, double* terms, double* target, double* parts)
    {
        T count = T.Of(at.Count[start]), weight = T.Of(at.Weight[start]);
        T sum = T.Of(at.Sum[start]), squares = T.Of(at.Squares[start]);
        double* counts = ends.Count, weights = ends.Weight, totals = ends.Sum, squareTotals = ends.Squares;
        for (nint j = 0; j < length; j += T.Count, parts += 4 * T.Count)
        {
            var rest = model.LogEvidence(
                T.Load(counts + j) - count,
                T.Load(weights + j) - weight,
                T.Load(totals + j) - sum,
                T.Load(squareTotals + j) - squares,
                out var factor,
                out var ratio);
            T.Store(rest + T.Load(terms + j), target + j);
            T.Store(ratio.Difference, parts);
            T.Store(ratio.Total, parts + T.Count);
            T.Store(ratio.Exponent, parts + 2 * T.Count);
            T.Store(factor, parts + 3 * T.Count);
        }
    }
}
