using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// F_k(j), the sum over segmentations of the points before boundary j into k segments; k is the layer.
/// Only rows that hold something exist, so memory is at most O(Kn).
/// </summary>
internal sealed unsafe class PathTable : IDisposable
{
    /// <summary>
    /// The layer that sums all K, each segment weighted by a constant. Pruning is measured against it.
    /// </summary>
    public const int AllK = -1;

    private readonly Band[] bands;

    public PathTable(Grid grid, bool keepsBest)
    {
        KeepsBest = keepsBest;
        bands = new Band[grid.Size / Tiling.Leaf];
        Live = new Stretch[bands.Length];
        int leaf = grid.First / Tiling.Leaf, offset = grid.First % Tiling.Leaf;
        var origin = Ensure(leaf, 0);
        origin.Log[offset] = 0;
        if (keepsBest)
        {
            origin.Best[offset] = 0;
        }

        MarkLive(Stretch.OfBlock(Tiling.RoundDown(grid.First, Tiling.Block)));
    }

    public Arena Arena { get; } = new();

    public bool KeepsBest { get; }

    public int Leaves => bands.Length;

    /// <summary>For each leaf, the finished blocks from which some path can go on.</summary>
    public Stretch[] Live { get; }

    public LayerRow? this[int leaf, int layer]
    {
        get
        {
            ref var band = ref bands[leaf];
            if (layer == AllK)
            {
                return band.All;
            }

            return band.Rows is { } rows && (uint)(layer - band.Lowest) < rows.Length
                ? rows[layer - band.Lowest]
                : null;
        }
    }

    /// <summary>A range that holds every ordinary layer with a row in the leaf.</summary>
    public Stretch Layers(int leaf) => new(bands[leaf].Lowest, bands[leaf].Lowest + (bands[leaf].Rows?.Length ?? 0));

    public double Log(int layer, int boundary) =>
        this[boundary / Tiling.Leaf, layer] is { } row ? Read(row.Log, boundary) : LogSpace.Impossible;

    public double Aux(int layer, int boundary) =>
        this[boundary / Tiling.Leaf, layer] is { } row ? Read(row.Aux, boundary) : 0;

    /// <summary>Where those of a block lie; null if it has no row.</summary>
    public double* AuxFrom(int layer, int block) =>
        this[block / Tiling.Leaf, layer] is { } row ? row.Aux + block % Tiling.Leaf : null;

    public double Best(int layer, int boundary) =>
        KeepsBest && this[boundary / Tiling.Leaf, layer] is { } row ? Read(row.Best, boundary) : LogSpace.Impossible;

    public void MarkLive(Stretch blocks) => Live[blocks.FirstLeaf] = Live[blocks.FirstLeaf].Joined(blocks);

    /// <summary>Threads may call this at once for different leaves.</summary>
    public LayerRow Ensure(int leaf, int layer)
    {
        ref var band = ref bands[leaf];
        if (layer == AllK)
        {
            return band.All ??= new LayerRow(Arena, KeepsBest);
        }

        var held = Layers(leaf);
        if (layer < held.From || layer >= held.To)
        {
            var wanted = held.Joined(new Stretch(layer, layer + 8));
            var rows = new LayerRow?[wanted.Length];
            band.Rows?.CopyTo(rows, held.From - wanted.From);
            band.Rows = rows;
            band.Lowest = wanted.From;
        }

        return band.Rows![layer - band.Lowest] ??= new LayerRow(Arena, KeepsBest);
    }

    /// <summary>
    /// Frees what a finished leaf no longer needs: its running sums, and the rows in which nothing is left.
    /// </summary>
    public void Settle(int leaf)
    {
        ref var band = ref bands[leaf];
        if (band.All is { } all)
        {
            Arena.ReturnLine(ref all.Sum);
        }

        foreach (ref var row in band.Rows.AsSpan())
        {
            if (row is null)
            {
                continue;
            }

            Arena.ReturnLine(ref row.Sum);
            if (!new Span<double>(row.Log, Tiling.Leaf).ContainsAnyExcept(LogSpace.Impossible))
            {
                row.Release();
                row = null;
            }
        }
    }

    /// <summary>
    /// Frees the entropies of a leaf that starts no more segments, but for the layer from which a higher ceiling would
    /// go on.
    /// </summary>
    public void Retire(int leaf, int keptLayer)
    {
        for (var layer = Layers(leaf).From; layer < Math.Min(Layers(leaf).To, keptLayer); layer++)
        {
            if (this[leaf, layer] is { } row)
            {
                Arena.ReturnLine(ref row.Aux);
            }
        }
    }

    public void Dispose() => Arena.Dispose();

    private static double Read(double* line, int boundary)
    {
        Bounds.Inside(line, boundary % Tiling.Leaf);
        return line[boundary % Tiling.Leaf];
    }

    private struct Band
    {
        public LayerRow?[]? Rows;
        public int Lowest;
        public LayerRow? All;
    }
}
