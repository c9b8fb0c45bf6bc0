using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>A layer that equivalent sources feed.</summary>
/// <param name="Layer">The layer.</param>
/// <param name="Scaling">What was taken out of its weights.</param>
/// <param name="Accuracy">The probes' error over its own, at the held-out ends.</param>
internal readonly record struct FittedLayer(int Layer, Scaling Scaling, double Accuracy);

/// <summary>
/// The ends, by their places in a tile, at which equivalent sources added nothing to some layers because their check
/// failed.
/// </summary>
internal sealed record FailedCheck(Stretch Layers, int[] Places);

/// <summary>A row of weights for each probe and layer, in borrowed memory.</summary>
internal sealed unsafe class WeightRows(Arena arena, int rows)
{
    private double* memory = arena.Borrow(rows * Tiling.Stride);

    public double* this[int row] => memory + row * Tiling.Stride;

    public void Release() => arena.Return(ref memory, rows * Tiling.Stride);
}

/// <summary>
/// A few starts that, with signed weights for each layer, give the same sums at distant ends as a whole stretch of
/// starts. The first rows of weights are probes, each of which should reproduce one further start. Errors have nearly
/// the same shape along the ends for all starts, so the probes' error at an end, in the proportion found at the
/// held-out ends, estimates each layer's.
/// </summary>
internal sealed unsafe class EquivalentSources(
    int[] starts, double[] offsets, FittedLayer[] layers, WeightRows weights, bool means, double tolerance)
{
    /// <summary>Where, in a layer's row of weights, those that carry the entropy or the mean begin.</summary>
    public const int Carried = Tiling.Stride / 2;

    /// <summary>Criteria need less accuracy than probabilities.</summary>
    public const double EntropyWeight = 1.0 / 3;

    private const int Stride = Tiling.Stride;
    private const int Probes = Skeleton.Probes;

    /// <summary>The starts, and then the probes'.</summary>
    public int[] Boundaries => starts;

    /// <summary>r(i) of each, in log f = r + c + x.</summary>
    public double[] Offsets => offsets;

    /// <summary>One for each row of weights.</summary>
    public FittedLayer[] Layers => layers;

    public WeightRows Weights => weights;

    /// <summary>Whether an earlier pass fitted them, so that no boxes were prepared for their starts.</summary>
    public bool AreReused { get; init; }

    public double Tolerance => tolerance;

    /// <summary>The starts that a use evaluates, with the probes'.</summary>
    public int Count => starts.Length;

    private Expectation Carries => means ? Expectation.Means : Expectation.PairedEntropy;

    /// <summary>
    /// Adds the sums at the ends that pass the check, and lists the others. Returns the largest estimated error among
    /// the first.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public double Add(
        SegmentEvidence evidence,
        in Ends ends,
        Targets targets,
        Kernel kernel,
        Workspace workspace,
        List<FailedCheck> failures)
    {
        Bounds.AtMost(ends.Count, Tiling.Leaf);
        var used = layers.Length;
        while (used > Probes && !targets.Wants(layers[used - 1].Layer))
        {
            used--;
        }

        if (used == Probes)
        {
            return 0;
        }

        if (!Evaluate(evidence, ends, kernel, workspace))
        {
            var all = new Stretch(layers[Probes].Layer, layers[used - 1].Layer + 1);
            failures.Add(new FailedCheck(all, [.. Enumerable.Range(0, ends.Count)]));
            return 0;
        }

        double* probeErrors = stackalloc double[Tiling.Leaf], margins = stackalloc double[Tiling.Leaf];
        double* columnOffsets = stackalloc double[Tiling.Leaf];
        double error = 0;
        for (var first = 0; first < used; first += Workspace.Batch)
        {
            var batch = new Stretch(Math.Max(first, Probes), Math.Min(used, first + Workspace.Batch));
            var a = weights[first];
            workspace.Multiply(kernel, Carries, a, a + Carried, batch.To - first, Count - Probes, ends.Count);
            if (first == 0)
            {
                MeasureProbes(workspace, ends.Count, probeErrors);
            }

            new Span<double>(margins, ends.Count).Fill(double.MaxValue);
            for (var k = batch.From; k < batch.To; k++)
            {
                if (targets.Wants(layers[k].Layer))
                {
                    Narrow(margins, workspace.Products + (k - first) * Stride, layers[k].Accuracy, ends.Count);
                }
            }

            var places = Judge(probeErrors, margins, workspace.ColumnOffsets, ends.Count, columnOffsets, ref error);
            if (places is not null)
            {
                failures.Add(
                    new FailedCheck(new Stretch(layers[batch.From].Layer, layers[batch.To - 1].Layer + 1), places));
            }

            for (var k = batch.From; k < batch.To; k++)
            {
                if (targets.Wants(layers[k].Layer))
                {
                    var sums = workspace.Products + (k - first) * Stride;
                    kernel.Accumulate(
                        targets[layers[k].Layer].At(targets.Offset),
                        layers[k].Scaling,
                        columnOffsets,
                        sums,
                        sums + Workspace.Batch * Stride,
                        ends.Count,
                        means);
                }
            }
        }

        return error;
    }

    /// <summary>Frees the weights, after its last use.</summary>
    public void Release() => weights.Release();

    [MethodImpl(Jit.Inline)]
    private static void Narrow(double* margins, double* sums, double accuracy, int count)
    {
        for (var j = 0; j < count; j += 4)
        {
            Vector256.MinNative(Vector256.Load(margins + j), Vector256.Load(sums + j) * accuracy).Store(margins + j);
        }
    }

    private bool Evaluate(SegmentEvidence evidence, in Ends ends, Kernel kernel, Workspace workspace)
    {
        fixed (int* rows = starts)
        fixed (double* r = offsets)
        {
            workspace.Evaluate(evidence, new Starts(0, Count, rows), ends, means);
            kernel.ColumnOffsets(workspace.LogF, r[0], ends.Count, workspace.ColumnOffsets);
            var range = workspace.Exponentiate(kernel, Carries, 0, Count, ends.Count, r, workspace.ColumnOffsets);
            return range <= Kernel.Range;
        }
    }

    // The root of the summed squares of the probes' errors. A mean is judged against its own size.
    [MethodImpl(Jit.Hot)]
    private void MeasureProbes(Workspace workspace, int count, double* errors)
    {
        double* e = workspace.E + (Count - Probes) * Stride, g = workspace.G + (Count - Probes) * Stride;
        double* s = workspace.Products, t = s + Workspace.Batch * Stride;
        for (var j = 0; j < count; j += 4)
        {
            var squares = Vector256<double>.Zero;
            for (var place = j; place < Probes * Stride; place += Stride)
            {
                Vector256<double> sum = Vector256.Load(e + place), total = Vector256.Load(g + place);
                if (!means)
                {
                    var difference = sum - total;
                    sum = (sum + total) * 0.5;
                    total = difference * (0.5 / Kernel.Delta);
                }

                Vector256<double> average = total / sum, sumError = Vector256.Load(s + place) - sum;
                var totalError = Vector256.Load(t + place) - total - average * sumError;
                totalError = means
                    ? totalError / (Vector256<double>.One + Vector256.Abs(average))
                    : totalError * EntropyWeight;
                squares += sumError * sumError + totalError * totalError;
            }

            Vector256.Sqrt(squares).Store(errors + j);
        }
    }

    // An end that fails gets an impossible offset, so that nothing is added to it.
    [MethodImpl(Jit.Hot)]
    private int[]? Judge(
        double* probeErrors, double* margins, double* given, int count, double* columnOffsets, ref double error)
    {
        List<int>? failed = null;
        var largest = error;
        for (var j = 0; j < count; j++)
        {
            var passes = probeErrors[j] < tolerance * margins[j];
            columnOffsets[j] = passes ? given[j] : LogSpace.Impossible;
            if (!passes)
            {
                (failed ??= []).Add(j);
            }
            else if (probeErrors[j] > largest * margins[j])
            {
                largest = probeErrors[j] / margins[j];
            }
        }

        error = largest;
        return failed?.ToArray();
    }
}
