using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// The segments that start and end within a few blocks. As in a dense tile, log f = r(i) + c(j) + x(i, j), and one
/// exponential of x serves all layers. Around a strong change the terms are summed one by one instead.
/// </summary>
internal readonly unsafe ref struct Triangle(Stretch stretch, Kernel kernel, Workspace workspace, bool means)
{
    /// <summary>In boundaries. A wider one is slower, since each layer reads its e and g anew.</summary>
    public const int Widest = 2 * Tiling.Block;

    private const int Stride = Tiling.Stride;

    // Bounds |x|, and how far the first start may lie below the heaviest. Every end has that start, so no sum is
    // smaller beside its scale than a dense tile's can be.
    private const double Range = Kernel.Range / 2;

    private readonly int size = stretch.Length;
    private readonly int offset = stretch.From % Tiling.Leaf;
    private readonly double* r = workspace.RowOffsets;

    // A batch of one layer leaves the other rows of weights free.
    private readonly double* c = workspace.Weights + Stride;
    private readonly double* zeros = workspace.Weights + 2 * Stride;
    private readonly double* scratch = workspace.Weights + 3 * Stride;

    private Expectation Carries => means ? Expectation.Means : Expectation.Entropy;

    /// <summary>Evaluates log f, and e and g. Returns whether x is narrow enough for those to be used.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Evaluate(SegmentEvidence evidence)
    {
        var logF = workspace.LogF;
        for (var block = 0; block < size; block += Tiling.Block)
        {
            Starts starts = new(stretch.From + block, Tiling.Block);
            workspace.Evaluate(evidence, starts, new Ends(stretch.From + block, size - block), means, Corner(block));
        }

        logF[0] = logF[1];
        kernel.ColumnOffsets(logF, 0, size, c);
        for (var i = 0; i < size; i++)
        {
            r[i] = logF[Math.Min(i, size - 2) * Stride + size - 1] - logF[size - 1];
        }

        kernel.FillBelowDiagonal(logF, size, r, c);
        double range = 0;
        for (var block = 0; block < size; block += Tiling.Block)
        {
            var corner = Corner(block);
            double* e = workspace.E + corner, g = workspace.G + corner, levels = workspace.Means + corner;
            var largest = kernel.Exponentiate(
                Carries, logF + corner, levels, Tiling.Block, size - block, r + block, c + block, e, g);
            range = Math.Max(range, largest);
        }

        new Span<double>(zeros, size).Clear();
        new Span<double>(scratch, size).Fill(LogSpace.Impossible);
        kernel.FillBelowDiagonal(logF, size, scratch, zeros);
        kernel.FillBelowDiagonal(workspace.E, size, zeros, zeros);
        kernel.FillBelowDiagonal(workspace.G, size, zeros, zeros);
        if (means)
        {
            kernel.FillBelowDiagonal(workspace.Means, size, zeros, zeros);
        }

        return range <= Range;
    }

    /// <summary>Adds one layer's paths to the next layer's running sums.</summary>
    [MethodImpl(Jit.Hot)]
    public void Feed(Transition transition, bool narrow)
    {
        double* log = transition.Source.Log + offset, a = workspace.Weights, b = a + Workspace.Batch * Stride;
        var first = new Span<double>(log, size).IndexOfAnyExcept(LogSpace.Impossible);
        if (first < 0)
        {
            return;
        }

        var scaling = narrow ? kernel.Scale(Carries, log, transition.Source.Aux + offset, r, size, a, b) : default;
        if (narrow && LogSpace.IsPossible(scaling.Log) && scaling.Log - (log[first] + r[first]) <= Range)
        {
            double* s = workspace.Products, t = s + Workspace.Batch * Stride;
            kernel.MultiplyTriangle(a, means ? null : b, workspace.E, workspace.G, s, t, size);
            kernel.Accumulate(transition.Target.At(offset), scaling, c, s, t, size, means);
            return;
        }

        workspace.SumDirectly(kernel, transition, new Tile(0, offset, offset, size, size), means, triangle: true);
    }

    /// <summary>The same for the best paths.</summary>
    public void Maximise(Transition transition)
    {
        for (var block = 0; block < size; block += Tiling.Block)
        {
            double* source = transition.Source.Best + offset, target = transition.Target.Best + offset + block;
            kernel.MaxPlus(&source, &target, 1, workspace.LogF + block, block + Tiling.Block, Tiling.Block);
        }
    }

    /// <summary>
    /// Finishes Φ, which feeds itself, by forward substitution: with Φ(j) = λ u(j) exp(c(j) + M), each start adds
    /// u(i) λ exp(r(i) + c(i)) e(i, j) to u(j). Returns false, and changes nothing, if u leaves the safe range.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool TryFinishAllK(Sums all, double logPenalty)
    {
        double* u = scratch, weights = u + Stride, e = workspace.E;
        var scale = all.Log[0] - c[0];
        for (var j = 0; j < size; j++)
        {
            weights[j] = -c[j];
        }

        kernel.ExpOfSum(all.Log, weights, -scale, size, u);
        kernel.ExpOfSum(r, c, logPenalty, size, weights);
        double least = Math.Exp(-Range), most = Math.Exp(Range);
        for (var j = 0; j < size; j++)
        {
            u[j] *= all.Sum[j];
        }

        for (var block = 0; block < size; block += Tiling.Block)
        {
            kernel.SubtractRows(u + block, weights, e + block, block, Tiling.Block);
            for (var i = block; i < block + Tiling.Block; i++)
            {
                if (!(u[i] > least && u[i] < most))
                {
                    return false;
                }

                weights[i] *= -u[i];
                for (var j = i + 1; j < block + Tiling.Block; j++)
                {
                    u[j] -= weights[i] * e[i * Stride + j];
                }
            }
        }

        for (var j = 0; j < size; j++)
        {
            all.Log[j] = c[j] + scale + logPenalty;
            all.Sum[j] = u[j];
            all.Aux[j] = 0;
        }

        kernel.Finish(all, size, means: true);
        return true;
    }

    /// <summary>The same with an exponential for every term, for one block.</summary>
    /// <param name="all">Its running sums.</param>
    /// <param name="logPenalty">log λ.</param>
    /// <param name="origin">The profile's first boundary, where Φ is 1.</param>
    public void FinishAllK(Sums all, double logPenalty, int origin)
    {
        Bounds.AtMost(size, Tiling.Block);
        double* terms = scratch, column = terms + Stride;
        for (var j = 0; j < size; j++)
        {
            var largest = all.Log[j];
            for (var i = 0; i < size; i++)
            {
                column[i] = workspace.LogF[i * Stride + j];
                largest = double.MaxNative(largest, all.Log[i] + column[i]);
            }

            kernel.ExpOfSum(all.Log, column, -largest, size, terms);
            var sum = all.Sum[j] * Math.Exp(all.Log[j] - largest);
            for (var i = 0; i < j; i++)
            {
                sum += terms[i];
            }

            all.Log[j] = stretch.From + j == origin ? 0 : logPenalty + largest + Math.Log(sum);
            all.Aux[j] = 0;
        }
    }

    private static int Corner(int block) => block * Stride + block;
}
