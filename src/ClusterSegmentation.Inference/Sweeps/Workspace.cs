using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>One thread's scratch matrices for a tile.</summary>
internal sealed unsafe class Workspace(Arena arena)
{
    /// <summary>How many layers one matrix product takes.</summary>
    public const int Batch = 36;

    private const int Tile = Tiling.Leaf * Tiling.Stride;

    public double* LogF { get; } = arena.Take(Tile);

    public double* Means { get; } = arena.Take(Tile);

    public double* E { get; } = arena.Take(Tile);

    public double* G { get; } = arena.Take(Tile);

    public double* RowOffsets { get; } = arena.Take(Tiling.Stride);

    public double* ColumnOffsets { get; } = arena.Take(Tiling.Stride);

    /// <summary>A batch's scaled weights, and below them the weights that carry the entropy.</summary>
    public double* Weights { get; } = arena.Take(2 * Batch * Tiling.Stride);

    public double* Products { get; } = arena.Take(2 * Batch * Tiling.Stride);

    public List<Transition> Transitions { get; } = [];

    public long Evaluations { get; set; }

    /// <summary>Fills the tile with log f from a corner on, and with the means if they are wanted.</summary>
    public void Evaluate(SegmentEvidence evidence, in Starts starts, in Ends ends, bool means, int corner = 0)
    {
        Evaluations += starts.Count * ends.Count;
        evidence.LogF(starts, ends, LogF + corner);
        if (means)
        {
            evidence.Means(starts, ends, Means + corner);
        }
    }

    /// <summary>Fills e and g from the evaluated tile, from a corner on. Returns the largest |x|.</summary>
    public double Exponentiate(
        Kernel kernel, Expectation carries, int corner, int rows, int columns, double* r, double* c) =>
        kernel.Exponentiate(carries, LogF + corner, Means + corner, rows, columns, r, c, E, G);

    /// <summary>Multiplies a batch of weights by the tile. A null b counts as 0.</summary>
    public void Multiply(Kernel kernel, Expectation carries, double* a, double* b, int layers, int rows, int columns) =>
        kernel.Multiply(carries, a, b, E, G, Products, Products + Batch * Tiling.Stride, layers, rows, columns);

    /// <summary>Adds the products of a batch's kth layer to running sums.</summary>
    public void Accumulate(Kernel kernel, int k, Scaling scaling, Sums running, int columns, bool means) =>
        kernel.Accumulate(
            running,
            scaling,
            ColumnOffsets,
            Products + k * Tiling.Stride,
            Products + (Batch + k) * Tiling.Stride,
            columns,
            means);

    /// <summary>Adds one transition's paths through a tile of the evaluated matrices, term by term.</summary>
    public void SumDirectly(Kernel kernel, Transition transition, Tile tile, bool means, bool triangle)
    {
        double* log = transition.Source.Log + tile.Source, aux = transition.Source.Aux + tile.Source;
        double* t = Products + Batch * Tiling.Stride;
        double* logF = LogF + tile.Corner, levels = means ? Means + tile.Corner : null;
        kernel.SumDirectly(log, aux, logF, levels, tile.Rows, tile.Columns, triangle, ColumnOffsets, Products, t);
        Accumulate(kernel, 0, default, transition.Target.At(tile.Target), tile.Columns, means);
    }
}

/// <summary>A rectangle of the evaluated matrices, and where its starts and ends lie within their rows.</summary>
internal readonly record struct Tile(int Corner, int Source, int Target, int Rows, int Columns);

/// <summary>A row of starts and the row of ends, one layer up, that it feeds.</summary>
internal readonly record struct Transition(LayerRow Source, LayerRow Target);
