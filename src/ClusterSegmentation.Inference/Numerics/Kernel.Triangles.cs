using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// The loops over a tile whose starts are also its ends. Row i holds the columns from its own block on, and those up to
/// i stand for no segment.
/// </summary>
internal sealed unsafe partial class Kernel<T>
{
    private static ReadOnlySpan<double> Columns => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    [MethodImpl(Jit.Hot)]
    public override void FillBelowDiagonal(double* matrix, int size, double* byRow, double* byColumn)
    {
        AssertMatrices(size, size, matrix, matrix);
        AssertLines(size, byRow, byColumn);
        fixed (double* columns = Columns)
        {
            for (nint i = 0; i < size; i++, matrix += Stride)
            {
                nint block = i & -Tiling.Block;
                T row = T.Of(columns[i - block]), fill = T.Of(byRow[i]);
                for (var j = block; j <= i; j += T.Count)
                {
                    var isSegment = T.Greater(T.Load(columns + j - block), row);
                    T.Store(T.Select(isSegment, T.Load(matrix + j), fill + T.Load(byColumn + j)), matrix + j);
                }
            }
        }
    }

    // Even and odd rows have sums of their own, which halves the wait for each FMA.
    [MethodImpl(Jit.Hot)]
    public override void MultiplyTriangle(double* a, double* b, double* e, double* g, double* s, double* t, int size)
    {
        AssertMatrices(size, size, e, g);
        AssertLines(size, a, b == null ? a : b);
        AssertLines(size, s, t);
        for (nint j = 0; j < size; j += 2 * T.Count)
        {
            TriangleSums even = default, odd = default;
            double* eRow = e + j, gRow = g + j;
            for (nint i = 0; i < j + 2 * T.Count; i += 2, eRow += 2 * Stride, gRow += 2 * Stride)
            {
                even.Add(T.Of(a[i]), eRow, gRow);
                odd.Add(T.Of(a[i + 1]), eRow + Stride, gRow + Stride);
                if (b != null)
                {
                    even.Carry(T.Of(b[i]), eRow);
                    odd.Carry(T.Of(b[i + 1]), eRow + Stride);
                }
            }

            StorePair(even.LeftSum + odd.LeftSum, even.RightSum + odd.RightSum, s + j);
            StorePair(even.LeftTotal + odd.LeftTotal, even.RightTotal + odd.RightTotal, t + j);
        }
    }

    /// <summary>s and t at two vectors of ends.</summary>
    private struct TriangleSums
    {
        public T LeftSum;
        public T RightSum;
        public T LeftTotal;
        public T RightTotal;

        [MethodImpl(Jit.Inline)]
        public void Add(T a, double* e, double* g)
        {
            LeftSum = T.MultiplyAdd(a, T.Load(e), LeftSum);
            RightSum = T.MultiplyAdd(a, T.Load(e + T.Count), RightSum);
            LeftTotal = T.MultiplyAdd(a, T.Load(g), LeftTotal);
            RightTotal = T.MultiplyAdd(a, T.Load(g + T.Count), RightTotal);
        }

        [MethodImpl(Jit.Inline)]
        public void Carry(T b, double* e)
        {
            LeftTotal = T.MultiplyAdd(b, T.Load(e), LeftTotal);
            RightTotal = T.MultiplyAdd(b, T.Load(e + T.Count), RightTotal);
        }
    }
}
