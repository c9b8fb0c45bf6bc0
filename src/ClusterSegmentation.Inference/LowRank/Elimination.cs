using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Gaussian elimination with full pivoting on a square sample of a tile, stopped once what is left is small.
/// </summary>
internal sealed unsafe class Elimination(Kernel kernel, Arena arena)
{
    public const int LargestSample = 80;

    private const int Stride = Tiling.Stride;

    // The residual's rows move with Rows. The multipliers stay at [row of the sample][pivot].
    private readonly double* residual = arena.Take(LargestSample * Stride);
    private readonly double* multipliers = arena.Take(LargestSample * Stride);
    private readonly double* projected = arena.Take(LargestSample * Stride);
    private readonly double* largest = arena.Take(LargestSample);
    private readonly double* factors = arena.Take(LargestSample);
    private double* entries;
    private double* current;
    private int size;

    public int Rank { get; private set; }

    /// <summary>The rows in the order of their use as pivots, then the others.</summary>
    public int* Rows { get; } = arena.TakeIntegers(LargestSample);

    public int* Columns { get; } = arena.TakeIntegers(LargestSample);

    /// <summary>
    /// The transposed factors of the pivots' matrix: at [t][k], U(k, t) for k up to t and L(k, t) for k above t.
    /// </summary>
    public double* Factors { get; } = arena.Take(LargestSample * Stride);

    /// <summary>
    /// Takes pivots until each residual of e is within the tolerance, relative to its entry.
    /// Fails before the sample runs out, so that the rest of it always tests the fit.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool Reduce(double* e, int sampleSize, double tolerance)
    {
        Bounds.AtMost(sampleSize, LargestSample);
        Bounds.Multiple(sampleSize, Tiling.Block);
        Bounds.Matrix(e, sampleSize, sampleSize);
        entries = e;
        size = sampleSize;
        Rank = 0;
        for (var i = 0; i < size; i++)
        {
            Rows[i] = i;
            Copy(e + i * Stride, residual + i * Stride);
        }

        return Reduce(residual, tolerance);
    }

    /// <summary>
    /// Removes from g all that the pivots' rows and columns can express, and takes further pivots from what is left of
    /// it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool ReduceFurther(double* g, double tolerance)
    {
        for (var k = Rank - 1; k >= 0; k--)
        {
            var row = residual + k * Stride;
            Subtract(row, k + 1);
            var inverse = Vector256.Create(1 / row[Columns[k]]);
            for (var j = 0; j < size; j += 4)
            {
                (Vector256.Load(row + j) * inverse).Store(row + j);
            }
        }

        for (var place = 0; place < size; place++)
        {
            var row = projected + place * Stride;
            Copy(g + Rows[place] * Stride, row);
            kernel.SubtractRows(row, multipliers + Rows[place] * Stride, projected, Math.Min(place, Rank), size);
            if (place >= Rank)
            {
                Subtract(row, 0);
            }
        }

        return Reduce(projected, tolerance);
    }

    /// <summary>
    /// Goes on to fill this many of <see cref="Rows"/> and <see cref="Columns"/>, with those that the fit serves worst.
    /// The rank stays.
    /// </summary>
    public void Extend(int count)
    {
        for (var rank = Rank; rank < count; rank++)
        {
            var (place, column) = FindPivot(rank);
            TakePivot(rank, place, column);
        }
    }

    // Clears a row at the pivots' columns from one on, with pivot rows that are 1 at their own column and 0 at the
    // others'.
    [MethodImpl(Jit.Inline)]
    private void Subtract(double* row, int from)
    {
        for (var k = from; k < Rank; k++)
        {
            factors[k] = row[Columns[k]];
        }

        kernel.SubtractRows(row, factors + from, residual + from * Stride, Rank - from, size);
    }

    [MethodImpl(Jit.Hot)]
    private bool Reduce(double* matrix, double tolerance)
    {
        int first = Rank, count = size;
        current = matrix;
        new Span<double>(factors, count).Clear();
        kernel.Eliminate(current + first * Stride, count - first, entries, factors, count, largest);
        for (; Rank <= count * 13 / 16; Rank++)
        {
            var (place, column) = FindPivot(Rank);
            if (largest[column] <= tolerance * entries[Rows[place] * Stride + column] && Fits(tolerance))
            {
                KeepFactors(first);
                return true;
            }

            TakePivot(Rank, place, column);
        }

        return false;
    }

    [MethodImpl(Jit.Inline)]
    private (int Place, int Column) FindPivot(int rank)
    {
        int column = LargestColumn(), place = rank;
        var entry = current + place * Stride + column;
        for (; place < size - 1 && Math.Abs(*entry) != largest[column]; entry += Stride)
        {
            place++;
        }

        return (place, column);
    }

    [MethodImpl(Jit.Hot)]
    private void TakePivot(int rank, int place, int column)
    {
        Bounds.Index(rank, size);
        Bounds.Index(place, size);
        Bounds.Index(column, size);
        var pivot = current + rank * Stride;
        var rows = Rows;
        Swap(pivot, current + place * Stride);
        (rows[rank], rows[place]) = (rows[place], rows[rank]);
        Columns[rank] = column;
        double* multiples = factors, kept = multipliers + rank, entry = pivot + column;
        var inverse = *entry == 0 ? 0 : 1 / *entry;
        for (int below = rank + 1, count = size; below < count; below++)
        {
            entry += Stride;
            var multiple = *entry * inverse;
            *multiples++ = multiple;
            kept[rows[below] * Stride] = multiple;
        }

        kernel.Eliminate(pivot + Stride, size - rank - 1, pivot, factors, size, largest);
    }

    [MethodImpl(Jit.Inline)]
    private int LargestColumn()
    {
        var most = Vector256<double>.Zero;
        for (var j = 0; j < size; j += 8)
        {
            most = Vector256.MaxNative(
                most, Vector256.MaxNative(Vector256.Load(largest + j), Vector256.Load(largest + j + 4)));
        }

        var value = double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3]));
        return Math.Max(0, new Span<long>(largest, size).IndexOf(BitConverter.DoubleToInt64Bits(value)));
    }

    [MethodImpl(Jit.Hot)]
    private bool Fits(double tolerance)
    {
        for (var place = Rank; place < size; place++)
        {
            double* row = current + place * Stride, entry = entries + Rows[place] * Stride;
            var misses = Vector256<double>.Zero;
            for (var j = 0; j < size; j += 4)
            {
                misses |= Vector256.GreaterThan(
                    Vector256.Abs(Vector256.Load(row + j)), Vector256.Load(entry + j) * tolerance);
            }

            if (misses.ExtractMostSignificantBits() != 0)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    private void KeepFactors(int first)
    {
        for (int t = first, rank = Rank; t < rank; t++)
        {
            double* kept = Factors + t * Stride, upper = current + Columns[t], lower = multipliers + t;
            for (var k = first; k <= t; k++)
            {
                kept[k] = upper[k * Stride];
            }

            for (var k = t + 1; k < rank; k++)
            {
                kept[k] = lower[Rows[k] * Stride];
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Copy(double* from, double* to) => new Span<double>(from, size).CopyTo(new Span<double>(to, size));

    [MethodImpl(Jit.Inline)]
    private void Swap(double* one, double* other)
    {
        for (var j = 0; j < size; j += 4)
        {
            var held = Vector256.Load(one + j);
            Vector256.Load(other + j).Store(one + j);
            held.Store(other + j);
        }
    }
}
