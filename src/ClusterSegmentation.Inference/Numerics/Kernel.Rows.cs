using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>The loops that combine rows of a matrix, for best paths and for elimination.</summary>
internal sealed unsafe partial class Kernel<T>
{
    [MethodImpl(Jit.Hot)]
    public override void MaxPlus(double** sources, double** targets, int layers, double* logF, int rows, int columns)
    {
        AssertPaths(sources, targets, layers, logF, rows, columns);
        for (nint j = 0; j < columns; j += 2 * T.Count)
        {
            for (var k = 0; k < layers; k += 4)
            {
                // A maximum may be taken twice, so the last layer fills a short group.
                int k1 = Math.Min(k + 1, layers - 1), k2 = Math.Min(k + 2, layers - 1);
                int k3 = Math.Min(k + 3, layers - 1);
                double* s0 = sources[k], s1 = sources[k1], s2 = sources[k2], s3 = sources[k3];
                double* t0 = targets[k] + j, t1 = targets[k1] + j, t2 = targets[k2] + j, t3 = targets[k3] + j;
                T left0 = T.Load(t0), right0 = T.Load(t0 + T.Count);
                T left1 = T.Load(t1), right1 = T.Load(t1 + T.Count);
                T left2 = T.Load(t2), right2 = T.Load(t2 + T.Count);
                T left3 = T.Load(t3), right3 = T.Load(t3 + T.Count);
                var f = logF + j;
                for (nint i = 0; i < rows; i++, f += Stride)
                {
                    T left = T.Load(f), right = T.Load(f + T.Count), x;
                    x = T.Of(s0[i]);
                    left0 = T.Max(left0, x + left);
                    right0 = T.Max(right0, x + right);
                    x = T.Of(s1[i]);
                    left1 = T.Max(left1, x + left);
                    right1 = T.Max(right1, x + right);
                    x = T.Of(s2[i]);
                    left2 = T.Max(left2, x + left);
                    right2 = T.Max(right2, x + right);
                    x = T.Of(s3[i]);
                    left3 = T.Max(left3, x + left);
                    right3 = T.Max(right3, x + right);
                }

                StorePair(left0, right0, t0);
                StorePair(left1, right1, t1);
                StorePair(left2, right2, t2);
                StorePair(left3, right3, t3);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Eliminate(
        double* matrix, int rows, double* pivot, double* factors, int columns, double* largest)
    {
        Bounds.Matrix(matrix, rows, columns);
        Bounds.Line(factors, rows);
        AssertLines(columns, pivot, largest);
        for (nint j = 0; j < columns; j += 2 * T.Count)
        {
            T pivotLeft = T.Of(0) - T.Load(pivot + j), pivotRight = T.Of(0) - T.Load(pivot + j + T.Count);
            T largestLeft = T.Of(0), largestRight = T.Of(0);
            var row = matrix + j;
            for (nint k = 0; k < rows; k++, row += Stride)
            {
                T factor = T.Of(factors[k]), left = T.MultiplyAdd(factor, pivotLeft, T.Load(row));
                T right = T.MultiplyAdd(factor, pivotRight, T.Load(row + T.Count));
                StorePair(left, right, row);
                largestLeft = T.Max(largestLeft, T.Abs(left));
                largestRight = T.Max(largestRight, T.Abs(right));
            }

            StorePair(largestLeft, largestRight, largest + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void SubtractRows(double* target, double* factors, double* rows, int depth, int count)
    {
        Bounds.Multiple(count, ColumnStep);
        Bounds.Line(target, count);
        Bounds.Line(factors, depth);
        Bounds.Matrix(rows, depth, count);
        nint j = 0;
        for (; j + 4 * T.Count <= count; j += 4 * T.Count)
        {
            SubtractStrip<Four>(target + j, factors, rows + j, depth);
        }

        if (j < count)
        {
            SubtractStrip<Two>(target + j, factors, rows + j, depth);
        }
    }

    [Conditional(Bounds.Symbol)]
    private static void AssertPaths(double** sources, double** targets, int layers, double* logF, int rows, int columns)
    {
        Bounds.Multiple(columns, 2 * T.Count);
        Bounds.Matrix(logF, rows, columns);
        for (var k = 0; k < layers; k++)
        {
            Bounds.Line(sources[k], rows);
            Bounds.Line(targets[k], columns);
        }
    }

    // Even and odd rows have sums of their own, which halves the wait for each FMA.
    [MethodImpl(Jit.Inline)]
    private static void SubtractStrip<TVectors>(double* target, double* factors, double* row, nint depth)
        where TVectors : struct, ICount
    {
        T even0 = default, even1 = default, even2 = default, even3 = default;
        T odd0 = default, odd1 = default, odd2 = default, odd3 = default;
        nint k = 0;
        for (; k + 1 < depth; k += 2, row += 2 * Stride)
        {
            AddRow<TVectors>(T.Of(factors[k]), row, ref even0, ref even1, ref even2, ref even3);
            AddRow<TVectors>(T.Of(factors[k + 1]), row + Stride, ref odd0, ref odd1, ref odd2, ref odd3);
        }

        if (k < depth)
        {
            AddRow<TVectors>(T.Of(factors[k]), row, ref even0, ref even1, ref even2, ref even3);
        }

        StorePair(T.Load(target) - (even0 + odd0), T.Load(target + T.Count) - (even1 + odd1), target);
        if (TVectors.Value > 2)
        {
            StorePair(
                T.Load(target + 2 * T.Count) - (even2 + odd2),
                T.Load(target + 3 * T.Count) - (even3 + odd3),
                target + 2 * T.Count);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddRow<TVectors>(T factor, double* row, ref T sum0, ref T sum1, ref T sum2, ref T sum3)
        where TVectors : struct, ICount
    {
        sum0 = T.MultiplyAdd(factor, T.Load(row), sum0);
        sum1 = T.MultiplyAdd(factor, T.Load(row + T.Count), sum1);
        if (TVectors.Value > 2)
        {
            sum2 = T.MultiplyAdd(factor, T.Load(row + 2 * T.Count), sum2);
            sum3 = T.MultiplyAdd(factor, T.Load(row + 3 * T.Count), sum3);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void StorePair(T left, T right, double* target)
    {
        T.Store(left, target);
        T.Store(right, target + T.Count);
    }
}
