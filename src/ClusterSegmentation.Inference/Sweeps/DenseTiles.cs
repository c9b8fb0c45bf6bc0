using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Adds every segment from some starts to some ends. With log f(i, j) = r(i) + c(j) + x(i, j), one exponential of x
/// serves all layers, and the sums become matrix products.
/// </summary>
internal sealed unsafe class DenseTiles(
    PathTable table,
    SegmentEvidence evidence,
    SweepRule rule,
    EngineContext context,
    Expectation carries,
    bool maximises)
{
    private const int Stride = Tiling.Stride;

    private readonly Kernel kernel = context.Kernel;
    private readonly bool means = rule.CarriesMeans;

    /// <summary>Whether the best paths are found along with the sums.</summary>
    public bool Maximises => maximises;

    /// <summary>A faster way to some of the tiles; null to keep double precision.</summary>
    public ImprobableTiles? Improbable { get; init; }

    /// <summary>The ends lie in one leaf.</summary>
    public void Add(Stretch starts, Stretch ends, Workspace workspace) =>
        Add(starts, new Ends(ends.From, ends.Length), new LeafTargets(table, rule, ends), workspace);

    public void Add(Stretch starts, in Ends ends, Targets targets, Workspace workspace)
    {
        for (var nth = 0; nth < starts.LeafCount; nth++)
        {
            var leaf = starts.FirstLeaf + nth;
            var part = starts.Within(table.Live[leaf]);
            if (part.IsEmpty || !ListTransitions(leaf, workspace.Transitions, targets))
            {
                continue;
            }

            context.Cancellation.ThrowIfCancellationRequested();
            if (targets is LeafTargets
                && Improbable?.TryAdd(part, new Stretch(ends.First, ends.First + ends.Count), workspace) == true)
            {
                continue;
            }

            workspace.Evaluate(evidence, new Starts(part.From, part.Length), ends, means);
            var tile = new Tile(0, part.From % Tiling.Leaf, targets.Offset, part.Length, ends.Count);
            Sum(tile, workspace);
            if (maximises)
            {
                Maximise(tile, workspace);
            }
        }
    }

    private bool ListTransitions(int leaf, List<Transition> transitions, Targets targets)
    {
        transitions.Clear();
        if (rule.LogPenalty is not null && targets.Wants(PathTable.AllK))
        {
            transitions.Add(new Transition(table[leaf, PathTable.AllK]!, targets[PathTable.AllK]));
        }

        var layers = table.Layers(leaf).Within(new Stretch(rule.Layers.From - 1, rule.Layers.To - 1));
        for (var layer = layers.From; layer < layers.To; layer++)
        {
            if (table[leaf, layer] is { } source && targets.Wants(layer + 1))
            {
                transitions.Add(new Transition(source, targets[layer + 1]));
            }
        }

        return transitions.Count > 0;
    }

    // A tile that holds a strong change has too wide a range of x. It is halved, and small ones are summed term by
    // term.
    private void Sum(Tile tile, Workspace workspace)
    {
        if (Factor(tile, workspace))
        {
            Multiply(tile, workspace);
        }
        else if (tile.Rows <= Tiling.Block)
        {
            SumDirectly(tile, workspace);
        }
        else if (tile.Rows >= tile.Columns)
        {
            var half = Tiling.RoundUp(tile.Rows / 2, Tiling.Block);
            Sum(tile with { Rows = half }, workspace);
            var corner = tile.Corner + half * Stride;
            Sum(tile with { Corner = corner, Source = tile.Source + half, Rows = tile.Rows - half }, workspace);
        }
        else
        {
            var half = Tiling.RoundUp(tile.Columns / 2, Tiling.Block);
            Sum(tile with { Columns = half }, workspace);
            Sum(
                tile with { Corner = tile.Corner + half, Target = tile.Target + half, Columns = tile.Columns - half },
                workspace);
        }
    }

    private bool Factor(Tile tile, Workspace workspace)
    {
        double* logF = workspace.LogF + tile.Corner, r = workspace.RowOffsets, c = workspace.ColumnOffsets;
        Bounds.Matrix(logF, tile.Rows, tile.Columns);
        var middleRow = logF + tile.Rows / 2 * Stride;
        int middle = tile.Columns / 2, lastRow = (tile.Rows - 1) * Stride, lastColumn = tile.Columns - 1;
        if (Math.Abs(logF[0] - logF[lastColumn] - logF[lastRow] + logF[lastRow + lastColumn]) > 4 * Kernel.Range)
        {
            return false;
        }

        for (var i = 0; i < tile.Rows; i++)
        {
            r[i] = logF[i * Stride + middle] - middleRow[middle];
        }

        kernel.ColumnOffsets(middleRow, 0, tile.Columns, c);
        return workspace.Exponentiate(kernel, carries, tile.Corner, tile.Rows, tile.Columns, r, c) <= Kernel.Range;
    }

    private void Multiply(Tile tile, Workspace workspace)
    {
        var transitions = workspace.Transitions;
        var scales = stackalloc Scaling[Workspace.Batch];
        var chosen = stackalloc int[Workspace.Batch];
        for (var next = 0; next < transitions.Count;)
        {
            var count = 0;
            for (; next < transitions.Count && count < Workspace.Batch; next++)
            {
                var source = transitions[next].Source;
                var weights = workspace.Weights + count * Stride;
                scales[count] = kernel.Scale(
                    carries,
                    source.Log + tile.Source,
                    source.Aux + tile.Source,
                    workspace.RowOffsets,
                    tile.Rows,
                    weights,
                    weights + Workspace.Batch * Stride);
                chosen[count] = next;
                count += LogSpace.IsPossible(scales[count].Log) ? 1 : 0;
            }

            var carried = means ? null : workspace.Weights + Workspace.Batch * Stride;
            workspace.Multiply(kernel, carries, workspace.Weights, carried, count, tile.Rows, tile.Columns);
            for (var k = 0; k < count; k++)
            {
                workspace.Accumulate(
                    kernel, k, scales[k], transitions[chosen[k]].Target.At(tile.Target), tile.Columns, means);
            }
        }
    }

    private void SumDirectly(Tile tile, Workspace workspace)
    {
        foreach (var transition in workspace.Transitions)
        {
            workspace.SumDirectly(kernel, transition, tile, means, triangle: false);
        }
    }

    private void Maximise(Tile tile, Workspace workspace)
    {
        var sources = stackalloc double*[Workspace.Batch];
        var targets = stackalloc double*[Workspace.Batch];
        for (var first = 0; first < workspace.Transitions.Count; first += Workspace.Batch)
        {
            var count = Math.Min(Workspace.Batch, workspace.Transitions.Count - first);
            for (var k = 0; k < count; k++)
            {
                sources[k] = workspace.Transitions[first + k].Source.Best + tile.Source;
                targets[k] = workspace.Transitions[first + k].Target.Best + tile.Target;
            }

            kernel.MaxPlus(sources, targets, count, workspace.LogF, tile.Rows, tile.Columns);
        }
    }
}
