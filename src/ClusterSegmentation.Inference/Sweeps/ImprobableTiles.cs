using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Sums a dense tile in single precision where, given K, all its segments together are so improbable that the rounding
/// cannot matter. It serves one Gaussian channel of known variance, whose log f is s²/2v − ½ log v and a constant.
/// About a level μ, s²/2v = (s − μv)²/2v + μs − μ²v/2. The last two terms split into r(i) + c(j), and stay doubles.
/// </summary>
internal sealed unsafe class ImprobableTiles(
    SegmentEvidence evidence, KnownVariance channel, SweepRule rule, Kernel kernel)
{
    // An entry's relative error is within 2e-7 (2 + its exponent). Times the tile's probability, it stays below 4e-8.
    private const double Budget = 0.2;
    private const double MostMass = Budget / 4;

    // With these, no product leaves the range of a float, and a weight that is set to 0 has no share in any sum.
    private const double LargestExponent = 30;
    private const double WidestLogRange = 15;
    private const float LeastWeight = 1e-25f;

    private const double Ln2 = VectorMath<Lanes64>.Ln2;

    // exp(s²/2v) = 2^((unit · s)²/v).
    private static readonly double Unit = Math.Sqrt(0.5 / Ln2);

    /// <summary>Null unless the pass is given K and the evidence has the form needed.</summary>
    public static ImprobableTiles? For(SegmentEvidence evidence, SweepRule rule, Kernel kernel) =>
        rule.CarriesMeans && evidence.OnlyChannel is { LogRange: <= WidestLogRange } only
            ? new ImprobableTiles(evidence, only, rule, kernel)
            : null;

    /// <summary>Adds the workspace's transitions, or returns false and adds nothing.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryAdd(Stretch starts, Stretch ends, Workspace workspace)
    {
        var transitions = workspace.Transitions;
        if (transitions.Count > SingleTile.MostLayers
            || rule.Mass(starts, ends) is not (<= MostMass and var mass)
            || evidence.Focal.MayFavour(starts, ends))
        {
            return false;
        }

        var tile = new SingleTile((float*)workspace.E, starts.Length, ends.Length, transitions.Count);
        var level = Split(starts, ends, tile, workspace);
        var scalings = stackalloc Scaling[SingleTile.MostLayers];
        for (var k = 0; k < tile.Layers; k++)
        {
            var source = transitions[k].Source.At(starts.From % Tiling.Leaf);
            scalings[k] = Scale(source, tile.Rows, tile.Weights + k * SingleTile.Pitch, workspace);
        }

        if (tile.Layers % 2 == 1)
        {
            new Span<float>(tile.Weights + tile.Layers * SingleTile.Pitch, tile.Rows).Clear();
        }

        workspace.Evaluations += tile.Rows * tile.Columns;
        var exponent = kernel.Singles.Multiply(tile);
        if (!(exponent <= LargestExponent && mass * (2 + exponent) <= Budget))
        {
            return false;
        }

        for (var k = 0; k < tile.Layers; k++)
        {
            Widen(tile, k, level, workspace);
            var running = transitions[k].Target.At(ends.From % Tiling.Leaf);
            workspace.Accumulate(kernel, 0, scalings[k], running, tile.Columns, means: true);
        }

        return true;
    }

    // It writes as many floats again beyond them, which the next call or a gap takes.
    [MethodImpl(Jit.Inline)]
    private static void StoreSingles(Vector<double> values, float* target) =>
        Vector.Narrow(values, values).Store(target);

    // Cuts each segment at the first end, and returns μ.
    [MethodImpl(Jit.Hot)]
    private double Split(Stretch starts, Stretch ends, in SingleTile tile, Workspace workspace)
    {
        double* weights = channel.Weights, sums = channel.Sums, r = workspace.RowOffsets, c = workspace.ColumnOffsets;
        Bounds.Line(weights + starts.From, ends.To - starts.From);
        Bounds.Line(sums + starts.From, ends.To - starts.From);
        int from = starts.From + starts.Length / 2, to = ends.From + ends.Length / 2, cut = ends.From;
        var level = (channel.Scale * (sums[to] - sums[from]) + channel.PriorSum)
            / (weights[to] - weights[from] + channel.PriorWeight);
        Cut(starts, cut, -1, level, default, r, tile.StartS, tile.StartV);
        Cut(ends, cut, 1, level, (channel.PriorSum, channel.PriorWeight), c, tile.EndS, tile.EndV);
        evidence.Favoured.AddHalves(starts, r);
        evidence.Favoured.AddHalves(ends, c);

        // Sums are joined on scales that are powers of 2.
        Vector<double> constant = new(channel.Constant + evidence.LengthTerm);
        for (var j = 0; j < tile.Columns; j += Vector<double>.Count)
        {
            var doublings = (Vector.Load(c + j) + constant) * (1 / Ln2);
            StoreSingles(doublings - Vector.Round(doublings), tile.EndShift + j);
            (Vector.Round(doublings) * Ln2).Store(c + j);
        }

        return level;
    }

    // Writes μs − μ²v/2, and s − μv and v, of the part of a segment between each of these boundaries and the cut.
    [MethodImpl(Jit.Hot)]
    private void Cut(
        Stretch side, int cut, int sign, double level, (double S, double V) prior, double* logs, float* ss, float* vs)
    {
        Vector<double> sumAtCut = new(channel.Sums[cut]), weightAtCut = new(channel.Weights[cut]);
        double* sums = channel.Sums + side.From, weights = channel.Weights + side.From;
        for (var i = 0; i < side.Length; i += Vector<double>.Count)
        {
            var s = (Vector.Load(sums + i) - sumAtCut) * (sign * channel.Scale) + new Vector<double>(prior.S);
            var v = (Vector.Load(weights + i) - weightAtCut) * sign + new Vector<double>(prior.V);
            (level * (s - level / 2 * v)).Store(logs + i);
            StoreSingles(Unit * (s - level * v), ss + i);
            StoreSingles(v, vs + i);
        }
    }

    [MethodImpl(Jit.Hot)]
    private Scaling Scale(Sums source, int rows, float* weights, Workspace workspace)
    {
        double* a = workspace.Weights, unused = a + Tiling.Stride;
        var scaling = kernel.Scale(Expectation.Means, source.Log, source.Aux, workspace.RowOffsets, rows, a, unused);
        Vector<double> least = new(LogSpace.IsPossible(scaling.Log) ? LeastWeight : double.PositiveInfinity);
        for (var i = 0; i < rows; i += Vector<float>.Count)
        {
            Vector<double> lower = Vector.Load(a + i), upper = Vector.Load(a + i + Vector<double>.Count);
            lower &= Vector.GreaterThan<double>(lower, least);
            upper &= Vector.GreaterThan<double>(upper, least);
            Vector.Narrow(lower, upper).Store(weights + i);
        }

        return scaling;
    }

    // A segment's mean is s / (Scale · v).
    [MethodImpl(Jit.Hot)]
    private void Widen(in SingleTile tile, int layer, double level, Workspace workspace)
    {
        double* s = workspace.Products, t = s + Workspace.Batch * Tiling.Stride;
        double common = level / channel.Scale, factor = 1 / (Unit * channel.Scale);
        for (var j = 0; j < tile.Columns; j += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(tile.Sums + layer * SingleTile.Pitch + j), out var lowerSum, out var upperSum);
            Vector.Widen(Vector.Load(tile.Totals + layer * SingleTile.Pitch + j), out var lower, out var upper);
            lowerSum.Store(s + j);
            upperSum.Store(s + j + Vector<double>.Count);
            (lowerSum * common + lower * factor).Store(t + j);
            (upperSum * common + upper * factor).Store(t + j + Vector<double>.Count);
        }
    }
}
