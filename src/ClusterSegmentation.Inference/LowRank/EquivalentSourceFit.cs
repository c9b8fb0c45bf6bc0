using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Weights on a skeleton's starts that stand in for all the starts of a tile: for each layer they give the exact sums
/// at the skeleton's ends, and so nearly the exact sums at every other end.
/// </summary>
internal sealed unsafe class EquivalentSourceFit(Skeleton skeleton, bool means, Kernel kernel, Arena arena)
{
    private const int Stride = Tiling.Stride;
    private const int Probes = Skeleton.Probes;
    private const int Batch = Workspace.Batch;

    // At [end or start][layer], so that the solves run across the layers.
    private readonly double* sums = arena.Take(Tiling.Leaf * Stride);
    private readonly double* carried = arena.Take(Tiling.Leaf * Stride);
    private readonly double* extra = arena.Take(Tiling.Leaf * Stride);
    private readonly double* exact = arena.Take(2 * Batch * Stride);
    private readonly double* offsets = arena.Take(Stride);

    /// <summary>
    /// Fits the running sums at the skeleton's ends. The error is the largest relative one at the held-out ends.
    /// </summary>
    public EquivalentSources Fit(ScatteredSums rows, double tolerance, out double error)
    {
        var count = rows.Ends.Count;
        for (var t = 0; t < count; t++)
        {
            offsets[t] = -skeleton.ColumnOffsets[t];
        }

        for (var p = 0; p < Probes; p++)
        {
            for (var t = 0; t < skeleton.Checked; t++)
            {
                exact[p * Stride + t] = skeleton.E[t * Stride + skeleton.Rank + p];
                exact[(Batch + p) * Stride + t] = skeleton.G[t * Stride + skeleton.Rank + p];
            }
        }

        var layers = new List<FittedLayer>(rows.Layers.Count + Probes);
        CollectionsMarshal.SetCount(layers, Probes);
        var weights = new WeightRows(arena, rows.Layers.Count + Probes);
        double probeSquares = 0;
        error = 0;
        for (int next = 0, done = 0; next < rows.Layers.Count || done < layers.Count; done = layers.Count)
        {
            for (; next < rows.Layers.Count && layers.Count - done < Batch; next++)
            {
                var row = rows[rows.Layers[next]];
                var slot = exact + (layers.Count - done) * Stride;
                kernel.Finish(row.At(0), count, means);
                var carries = means ? Expectation.Means : Expectation.Entropy;
                var scale = kernel.Scale(carries, row.Log, row.Aux, offsets, count, slot, slot + Batch * Stride);
                if (LogSpace.IsPossible(scale.Log))
                {
                    layers.Add(new FittedLayer(rows.Layers[next], scale, 0));
                }
            }

            FitBatch(layers.Count - done);
            for (var k = done; k < layers.Count; k++)
            {
                var (squares, largest) = HeldOutError(k - done);
                if (k < Probes)
                {
                    probeSquares += squares;
                    continue;
                }

                // The floor keeps the ratio of two rounding errors from mattering.
                var floor = Math.Pow(1e-3 * tolerance, 2);
                layers[k] = layers[k] with
                {
                    Scaling = layers[k].Scaling with { Common = Average(k - done) },
                    Accuracy = Math.Sqrt((probeSquares + floor) / (squares + floor)),
                };
                error = Math.Max(error, largest);
            }

            Store(layers.Count - done, done == 0 ? Probes : 0, weights[done]);
        }

        var starts = new Span<int>(skeleton.Starts, skeleton.StartCount).ToArray();
        var rowOffsets = new Span<double>(skeleton.RowOffsets, skeleton.StartCount).ToArray();
        return new EquivalentSources(starts, rowOffsets, [.. layers], weights, means, tolerance);
    }

    [MethodImpl(Jit.Hot)]
    private void FitBatch(int layers)
    {
        Bounds.AtMost(layers, Batch);
        Bounds.AtMost(skeleton.Rank, EquivalentSources.Carried);
        Bounds.AtMost(skeleton.StartCount, skeleton.Checked);
        int rank = skeleton.Rank, sumRank = skeleton.SumRank, width = Tiling.RoundUp(layers, kernel.ColumnStep);
        Load(layers, width, 0, rank);
        if (rank > sumRank)
        {
            // What the first pivots miss of the entropy fixes the weights of the others.
            SolveBoth(width, rank);
            Solve(carried, width, sumRank, rank);
            for (var t = sumRank; t < rank; t++)
            {
                new Span<double>(carried + t * Stride, width).CopyTo(
                    new Span<double>(extra + (t - sumRank) * Stride, width));
            }

            Load(layers, width, 0, rank);
        }

        Load(layers, width, rank, skeleton.Checked);
        for (var t = 0; t < skeleton.Checked && rank > sumRank; t++)
        {
            kernel.SubtractRows(sums + t * Stride, skeleton.E + t * Stride + sumRank, extra, rank - sumRank, width);
            kernel.SubtractRows(carried + t * Stride, skeleton.G + t * Stride + sumRank, extra, rank - sumRank, width);
        }

        SolveBoth(width, skeleton.Checked);
    }

    // The average that is common to a layer's ends is set aside, so that it does not magnify the error of the sums.
    private double Average(int layer) => exact[(Batch + layer) * Stride] / exact[layer * Stride];

    [MethodImpl(Jit.Hot)]
    private void Load(int layers, int width, int from, int to)
    {
        double* allSums = sums, allCarried = carried;
        for (nint place = from * Stride; place < to * Stride; place += Stride)
        {
            for (nint k = layers & -4; k < width; k += 4)
            {
                Vector256<double>.Zero.Store(allSums + place + k);
                Vector256<double>.Zero.Store(allCarried + place + k);
            }
        }

        for (var k = 0; k < layers; k++)
        {
            var average = Average(k);
            double* ofLayer = exact + k * Stride, sum = allSums + k, total = allCarried + k;
            for (nint t = from, place = from * Stride; t < to; t++, place += Stride)
            {
                sum[place] = ofLayer[t];
                total[place] = ofLayer[Batch * Stride + t] - average * ofLayer[t];
            }
        }
    }

    // The weights a solve a·e = s, and then b solves b·e = t − a·g. The ends beyond the pivots are left holding their
    // residuals.
    [MethodImpl(Jit.Hot)]
    private void SolveBoth(int width, int ends)
    {
        var rank = skeleton.SumRank;
        Solve(sums, width, 0, rank);
        for (var t = 0; t < ends; t++)
        {
            kernel.SubtractRows(carried + t * Stride, skeleton.G + t * Stride, sums, rank, width);
        }

        Solve(carried, width, 0, rank);
        for (var t = rank; t < ends; t++)
        {
            kernel.SubtractRows(sums + t * Stride, skeleton.E + t * Stride, sums, rank, width);
            kernel.SubtractRows(carried + t * Stride, skeleton.E + t * Stride, carried, rank, width);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Solve(double* values, int width, int from, int to)
    {
        for (var t = from; t < to; t++)
        {
            double* row = values + t * Stride, factors = skeleton.Factors + t * Stride;
            kernel.SubtractRows(row, factors + from, values + from * Stride, t - from, width);
            var inverse = 1 / factors[t];
            for (var k = 0; k < width; k++)
            {
                row[k] *= inverse;
            }
        }

        for (var t = to - 2; t >= from; t--)
        {
            kernel.SubtractRows(
                values + t * Stride,
                skeleton.Factors + t * Stride + t + 1,
                values + (t + 1) * Stride,
                to - 1 - t,
                width);
        }
    }

    [MethodImpl(Jit.Hot)]
    private (double Squares, double Largest) HeldOutError(int k)
    {
        double squares = 0, largest = 0, common = Average(k);
        double weight = means ? 1 / (1 + Math.Abs(common)) : EquivalentSources.EntropyWeight;
        for (var t = skeleton.Rank; t < skeleton.Checked; t++)
        {
            double inverse = 1 / exact[k * Stride + t], average = exact[(Batch + k) * Stride + t] * inverse - common;
            double sumError = sums[t * Stride + k];
            double totalError = (carried[t * Stride + k] - average * sumError) * weight;
            squares += sumError * sumError + totalError * totalError;
            largest = Math.Max(largest, Math.Max(Math.Abs(sumError), Math.Abs(totalError)) * inverse);
        }

        return (squares, largest);
    }

    [MethodImpl(Jit.Hot)]
    private void Store(int layers, int probes, double* weights)
    {
        Bounds.Line(weights, layers * Stride);
        for (var k = 0; k < layers; k++)
        {
            var average = k < probes ? Average(k) : 0;
            for (var s = 0; s < skeleton.Rank; s++)
            {
                var (a, b) = s < skeleton.SumRank
                    ? (sums[s * Stride + k], carried[s * Stride + k])
                    : (extra[(s - skeleton.SumRank) * Stride + k], 0);
                b += average * a;
                weights[k * Stride + s] = means ? a : a + Kernel.Delta * b;
                weights[k * Stride + EquivalentSources.Carried + s] = means ? b : a - Kernel.Delta * b;
            }
        }
    }
}
