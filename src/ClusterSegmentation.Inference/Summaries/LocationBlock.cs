using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>One change-point's posterior over a block of consecutive boundaries.</summary>
internal sealed unsafe class LocationBlock
{
    // In the backward pass's own order and memory.
    private readonly double* logRest;

    /// <param name="start">The first boundary.</param>
    /// <param name="probability">As the backward pass gives them, from the last boundary to the first.</param>
    /// <param name="logRest">log G in that order. It must outlive the block.</param>
    /// <param name="arena">Memory for the probabilities.</param>
    [MethodImpl(Jit.Hot)]
    public LocationBlock(int start, double* probability, double* logRest, Arena arena)
    {
        Bounds.Line(logRest, Tiling.Block);
        Start = start;
        Probability = arena.Take(Tiling.Block);
        this.logRest = logRest;
        Vector256<double> total = default, largest = default;
        for (var j = 0; j < Tiling.Block; j += 4)
        {
            var four = Mirrored(probability, j);
            four.Store(Probability + j);
            total += four;
            largest = Vector256.MaxNative(largest, four);
        }

        Total = total[0] + total[1] + total[2] + total[3];
        Largest = double.MaxNative(double.MaxNative(largest[0], largest[1]), double.MaxNative(largest[2], largest[3]));
    }

    public int Start { get; }

    public double* Probability { get; }

    /// <summary>The sum of the probabilities before they are scaled.</summary>
    public double Total { get; }

    public double Largest { get; private set; }

    /// <summary>log G of the rest of the profile.</summary>
    public double LogRest(int offset)
    {
        Bounds.Index(offset, Tiling.Block);
        return logRest[Tiling.Block - 1 - offset];
    }

    /// <summary>Scales the probabilities, and adds them to those by boundary.</summary>
    [MethodImpl(Jit.Hot)]
    public void ScaleAndAdd(double factor, Span<double> byBoundary)
    {
        Largest *= factor;
        for (var j = 0; j < Tiling.Block; j += 4)
        {
            var scaled = Vector256.Load(Probability + j) * factor;
            var sums = byBoundary[(Start + j)..];
            scaled.Store(Probability + j);
            Vector256.MinNative(Vector256.Create<double>(sums) + scaled, Vector256<double>.One).CopyTo(sums);
        }
    }

    /// <summary>
    /// Adds to each boundary its probability times the step in level there. The levels after it are in the backward
    /// pass's order. A null pointer stands for zeros.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void AddSteps(double* before, double* after, Span<double> byBoundary)
    {
        Bounds.Line(before, before == null ? 0 : Tiling.Block);
        Bounds.Line(after, after == null ? 0 : Tiling.Block);
        for (var j = 0; j < Tiling.Block; j += 4)
        {
            var step = (after == null ? default : Mirrored(after, j))
                - (before == null ? default : Vector256.Load(before + j));
            var sums = byBoundary[(Start + j)..];
            (Vector256.Create<double>(sums) + Vector256.Load(Probability + j) * step).CopyTo(sums);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<double> Mirrored(double* block, int offset) =>
        Vector256.Shuffle(Vector256.Load(block + Tiling.Block - 4 - offset), Vector256.Create(3, 2, 1, 0));
}
