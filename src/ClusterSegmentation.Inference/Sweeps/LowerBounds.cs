using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>Lower bounds on log F_k(j) at a run of ends whose sums are not yet complete.</summary>
internal sealed unsafe class LowerBounds(
    PathTable table, SegmentEvidence evidence, SweepRule rule, Kernel kernel, Arena arena)
{
    private readonly LayerRow copy = new(arena, keepsBest: false);

    // The layers that have a bound, in order, each with one for every end.
    private readonly List<(int Layer, double[] Logs)> rows = [];
    private Stretch ends;

    /// <summary>Takes the sums so far at these ends.</summary>
    public void Read(Stretch run)
    {
        ends = run;
        rows.Clear();
        rows.Add((PathTable.AllK, SoFar(PathTable.AllK)));
        var layers = table.Layers(ends.FirstLeaf).Joined(table.Layers((ends.To - 1) / Tiling.Leaf));
        double[] single = [.. Enumerable.Range(ends.From, ends.Length).Select(end => evidence.LogF(end - 1, end))];

        // The starts within the run have not been added yet. F_k(j) ≥ F_{k−1}(j − 1) f(j − 1, j) stands in for them.
        for (var layer = Math.Max(1, layers.From); layer < Math.Min(layers.To + 1, rule.Layers.To); layer++)
        {
            var logs = SoFar(layer);
            if (rows[^1] is var (below, logsBelow) && below == layer - 1)
            {
                for (var j = 1; j < logs.Length; j++)
                {
                    logs[j] = double.MaxNative(logs[j], logsBelow[j - 1] + single[j]);
                }
            }

            rows.Add((layer, logs));
        }
    }

    /// <summary>For each layer from <see cref="PathTable.AllK"/>, the least log F(j) / bestFit(anchor, j).</summary>
    [MethodImpl(Jit.Hot)]
    public double[] OverBestFit(int anchor)
    {
        var fits = new double[ends.Length];
        for (var j = 0; j < fits.Length; j++)
        {
            fits[j] = evidence.BestFit(anchor, ends.From + j);
        }

        var least = new double[rule.Layers.To - PathTable.AllK];
        Array.Fill(least, double.NegativeInfinity);
        foreach (var (layer, logs) in rows)
        {
            var ratio = double.PositiveInfinity;
            for (var j = 0; j < fits.Length; j++)
            {
                ratio = double.MinNative(ratio, logs[j] - fits[j]);
            }

            least[layer - PathTable.AllK] = ratio;
        }

        return least;
    }

    private double[] SoFar(int layer)
    {
        var logs = new double[ends.Length];
        Array.Fill(logs, LogSpace.Impossible);
        for (var nth = 0; nth < ends.LeafCount; nth++)
        {
            var part = ends.Part(nth);
            if (table[part.FirstLeaf, layer] is { } row)
            {
                new Span<double>(Finished(row) + part.From % Tiling.Leaf, part.Length)
                    .CopyTo(logs.AsSpan(part.From - ends.From));
            }
        }

        return logs;
    }

    // Where a pass raises the ceiling, the lower layers are finished already.
    private double* Finished(LayerRow row)
    {
        if (row.Sum == null)
        {
            return row.Log;
        }

        copy.Clear(Tiling.Leaf);
        new Span<double>(row.Log, Tiling.Leaf).CopyTo(new Span<double>(copy.Log, Tiling.Leaf));
        new Span<double>(row.Sum, Tiling.Leaf).CopyTo(new Span<double>(copy.Sum, Tiling.Leaf));
        kernel.Finish(copy.At(0), Tiling.Leaf, rule.CarriesMeans);
        return copy.Log;
    }
}
