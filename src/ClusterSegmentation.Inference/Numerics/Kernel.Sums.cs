using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// The loops that move between logarithms and scaled weights. They work with −log w, which is also the entropy's
/// factor.
/// </summary>
internal sealed unsafe partial class Kernel<T> : Kernel
    where T : struct, ILanes<T>
{
    private const int Stride = Tiling.Stride;

    // A factor this far down cannot matter even when x is at opposite ends of its range.
    private const double Cut = 2 * Range + 50;

    [MethodImpl(Jit.Hot)]
    public override void ColumnOffsets(double* logF, double r, int count, double* c)
    {
        AssertLines(count, logF, c);
        for (nint j = 0; j < count; j += T.Count)
        {
            T.Store(VectorMath<T>.RoundToLn2(T.Load(logF + j) - T.Of(r)), c + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override double Exponentiate(
        Expectation carries,
        double* logF,
        double* means,
        int rows,
        int columns,
        double* r,
        double* c,
        double* e,
        double* g)
    {
        AssertMatrices(rows, columns, logF, e, g);
        Bounds.Matrix(means, carries == Expectation.Means ? rows : 0, columns);
        Bounds.Line(r, rows);
        Bounds.Line(c, columns);
        return carries switch
        {
            Expectation.Means => Exponentiate<OfMeans>(logF, means, rows, columns, r, c, e, g),
            Expectation.Entropy => Exponentiate<OfEntropy>(logF, means, rows, columns, r, c, e, g),
            _ => Exponentiate<OfPairedEntropy>(logF, means, rows, columns, r, c, e, g),
        };
    }

    [MethodImpl(Jit.Hot)]
    public override Scaling Scale(
        Expectation carries, double* log, double* aux, double* r, int count, double* a, double* b)
    {
        AssertLines(count, log, aux, r);
        AssertLines(count, a, b);
        T largestLeft = T.Of(LogSpace.Impossible), largestRight = largestLeft, largestAux = T.Of(0);
        for (nint i = 0; i < count; i += 2 * T.Count)
        {
            largestLeft = T.Max(largestLeft, T.Load(log + i) + T.Load(r + i));
            largestRight = T.Max(largestRight, T.Load(log + i + T.Count) + T.Load(r + i + T.Count));
            largestAux = T.Max(largestAux, T.Load(aux + i));
        }

        var scale = T.Largest(VectorMath<T>.RoundToLn2(T.Max(largestLeft, largestRight)));
        var common = carries == Expectation.PairedEntropy ? T.Largest(largestAux) : 0;
        if (LogSpace.IsPossible(scale))
        {
            var exp = new Exponential<T>();
            T shift = T.Of(scale), factor = T.Of(carries == Expectation.Means ? 0 : 1), shared = T.Of(common);
            for (nint i = 0; i < count; i += 2 * T.Count)
            {
                T left = Clamp(shift - (T.Load(log + i) + T.Load(r + i)));
                T right = Clamp(shift - (T.Load(log + i + T.Count) + T.Load(r + i + T.Count)));
                T leftFactor = T.MultiplyAdd(left, factor, T.Load(aux + i) - shared);
                T rightFactor = T.MultiplyAdd(right, factor, T.Load(aux + i + T.Count) - shared);
                exp.NegatedBelow(ref left, ref right, T.Of(Cut));
                Keep(carries, left, leftFactor, a + i, b + i);
                Keep(carries, right, rightFactor, a + i + T.Count, b + i + T.Count);
            }
        }

        return new Scaling(scale, common);
    }

    [MethodImpl(Jit.Hot)]
    public override void SumDirectly(
        double* log,
        double* aux,
        double* logF,
        double* means,
        int rows,
        int columns,
        bool triangle,
        double* c,
        double* s,
        double* t)
    {
        Bounds.Multiple(rows, 2);
        Bounds.AtMost(triangle ? columns : 0, rows);
        Bounds.Line(log, rows);
        Bounds.Line(aux, rows);
        AssertMatrices(rows, columns, logF, means == null ? logF : means);
        AssertLines(columns, c, s, t);
        var exp = new Exponential<T>();
        for (nint j = 0; j < columns; j += T.Count)
        {
            var used = triangle ? (j + T.Count + 1) & ~1 : rows;
            T even = T.Of(LogSpace.Impossible), odd = even;
            for (nint i = 0; i < used; i += 2)
            {
                even = T.Max(even, T.Of(log[i]) + T.Load(logF + i * Stride + j));
                odd = T.Max(odd, T.Of(log[i + 1]) + T.Load(logF + (i + 1) * Stride + j));
            }

            T scale = VectorMath<T>.RoundToLn2(T.Max(even, odd)), sum = T.Of(0), total = T.Of(0);
            for (nint i = 0; i < used; i += 2)
            {
                even = Clamp(scale - (T.Of(log[i]) + T.Load(logF + i * Stride + j)));
                odd = Clamp(scale - (T.Of(log[i + 1]) + T.Load(logF + (i + 1) * Stride + j)));
                var evenFactor = means == null ? T.Of(aux[i]) + even : T.Load(means + i * Stride + j);
                var oddFactor = means == null ? T.Of(aux[i + 1]) + odd : T.Load(means + (i + 1) * Stride + j);
                exp.NegatedBelow(ref even, ref odd, T.Of(Cut));
                sum = sum + even + odd;
                total = T.MultiplyAdd(odd, oddFactor, T.MultiplyAdd(even, evenFactor, total));
            }

            T.Store(scale, c + j);
            T.Store(sum, s + j);
            T.Store(total, t + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Accumulate(
        Sums running, Scaling scaling, double* c, double* s, double* t, int count, bool means)
    {
        AssertLines(count, running.Log, running.Sum, running.Aux);
        AssertLines(count, c, s, t);
        double* logs = running.Log, sums = running.Sum, auxes = running.Aux;
        T shift = T.Of(scaling.Log), common = T.Of(scaling.Common), factor = T.Of(means ? 0 : -1);
        for (nint j = 0; j < count; j += T.Count)
        {
            T oldSum = T.Load(sums + j), newSum = T.Load(s + j), oldLog = T.Load(logs + j);
            var newLog = T.Select(T.Greater(T.Abs(newSum), T.Of(0)), T.Load(c + j) + shift, oldLog);
            var log = T.Max(oldLog, newLog);
            T oldX = T.Max(oldLog - log, T.Of(-Cut)), newX = T.Max(newLog - log, T.Of(-Cut));
            T oldFactor = VectorMath<T>.ExpOfMultipleOfLn2(oldX), newFactor = VectorMath<T>.ExpOfMultipleOfLn2(newX);

            // Scaling weights by exp x adds −x to each −log w.
            T oldAux = T.MultiplyAdd(oldX * factor, oldSum, T.Load(auxes + j));
            T newAux = T.MultiplyAdd(T.MultiplyAdd(newX, factor, common), newSum, T.Load(t + j));
            T.Store(log, logs + j);
            T.Store(T.MultiplyAdd(oldSum, oldFactor, newSum * newFactor), sums + j);
            T.Store(T.MultiplyAdd(oldAux, oldFactor, newAux * newFactor), auxes + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Finish(Sums running, int count, bool means)
    {
        AssertLines(count, running.Log, running.Sum, running.Aux);
        var factor = T.Of(means ? 0 : 1);
        for (nint j = 0; j < count; j += T.Count)
        {
            var log = T.Load(running.Log + j);

            // A coarse low-rank tile can push an improbable sum below zero.
            var possible = T.Greater(log, T.Of(LogSpace.Impossible / 10)) & T.Greater(T.Load(running.Sum + j), T.Of(0));
            var sum = T.Select(possible, T.Load(running.Sum + j), T.Of(1));
            var logSum = VectorMath<T>.LogRatio(sum, T.Of(1));
            T.Store(T.Select(possible, log + logSum, T.Of(LogSpace.Impossible)), running.Log + j);
            T.Store(T.MultiplyAdd(logSum, factor, T.Load(running.Aux + j) / sum) & possible, running.Aux + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void ExpOfSum(double* a, double* b, double shift, int count, double* target)
    {
        AssertLines(count, a, b, target);
        var exp = new Exponential<T>();
        for (nint j = 0; j < count; j += 2 * T.Count)
        {
            // Only rounding can make a weight large, and then it must still be finite.
            var left = T.Max(Clamp(T.Of(-shift) - (T.Load(a + j) + T.Load(b + j))), T.Of(-Cut));
            var right = T.Max(Clamp(T.Of(-shift) - (T.Load(a + j + T.Count) + T.Load(b + j + T.Count))), T.Of(-Cut));
            exp.NegatedBelow(ref left, ref right, T.Of(Cut));
            StorePair(left, right, target + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void KeepProbable(double* log, double* opposite, double logZ, double floor, double* probability)
    {
        AssertLines(Tiling.Block, log, opposite, probability);
        var exp = new Exponential<T>();
        for (nint j = 0; j < Tiling.Block; j += 2 * T.Count)
        {
            var mirrored = opposite + Tiling.Block - T.Count - j;
            T leftLog = T.Load(log + j), rightLog = T.Load(log + j + T.Count);
            var left = T.Max(Clamp(T.Of(logZ) - (leftLog + T.Reverse(T.Load(mirrored)))), T.Of(-Cut));
            var right = T.Max(Clamp(T.Of(logZ) - (rightLog + T.Reverse(T.Load(mirrored - T.Count)))), T.Of(-Cut));
            exp.Negated(ref left, ref right);
            T keepsLeft = T.Greater(left, T.Of(floor)), keepsRight = T.Greater(right, T.Of(floor));
            var impossible = T.Of(LogSpace.Impossible);
            StorePair(T.Select(keepsLeft, leftLog, impossible), T.Select(keepsRight, rightLog, impossible), log + j);
            StorePair(left & keepsLeft, right & keepsRight, probability + j);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static double Exponentiate<TExpectation>(
        double* logF, double* means, nint rows, nint columns, double* r, double* c, double* e, double* g)
        where TExpectation : struct, IExpectation
    {
        var exp = new Exponential<T>();
        var largest = T.Of(0);
        for (nint i = 0; i < rows; i++, logF += Stride, means += Stride, e += Stride, g += Stride)
        {
            var offset = T.Of(r[i]);
            for (nint j = 0; j < columns; j += 2 * T.Count)
            {
                T left = offset - T.Load(logF + j) + T.Load(c + j);
                T right = offset - T.Load(logF + j + T.Count) + T.Load(c + j + T.Count);
                T leftFactor = left, rightFactor = right;
                largest = T.Max(largest, T.Max(T.Abs(left), T.Abs(right)));
                exp.Negated(ref left, ref right);
                if (TExpectation.Value == Expectation.Means)
                {
                    leftFactor = T.Load(means + j);
                    rightFactor = T.Load(means + j + T.Count);
                }

                Keep(TExpectation.Value, left, leftFactor, e + j, g + j);
                Keep(TExpectation.Value, right, rightFactor, e + j + T.Count, g + j + T.Count);
            }
        }

        return T.Largest(largest);
    }

    [MethodImpl(Jit.Inline)]
    private static void Keep(Expectation carries, T weight, T factor, double* first, double* second)
    {
        var carried = weight * factor;
        if (carries == Expectation.PairedEntropy)
        {
            T.Store(T.MultiplyAdd(carried, T.Of(Delta), weight), first);
            T.Store(T.MultiplyAdd(carried, T.Of(-Delta), weight), second);
        }
        else
        {
            T.Store(weight, first);
            T.Store(carried, second);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static T Clamp(T x) => T.Min(x, T.Of(Cut));

    [Conditional(Bounds.Symbol)]
    private static void AssertLines(int count, double* first, double* second) =>
        AssertMatrices(1, count, first, second);

    [Conditional(Bounds.Symbol)]
    private static void AssertLines(int count, double* first, double* second, double* third) =>
        AssertMatrices(1, count, first, second, third);

    [Conditional(Bounds.Symbol)]
    private static void AssertMatrices(int rows, int columns, double* first, double* second)
    {
        Bounds.Multiple(columns, 2 * T.Count);
        Bounds.Matrix(first, rows, columns);
        Bounds.Matrix(second, rows, columns);
    }

    [Conditional(Bounds.Symbol)]
    private static void AssertMatrices(int rows, int columns, double* first, double* second, double* third)
    {
        AssertMatrices(rows, columns, first, second);
        Bounds.Matrix(third, rows, columns);
    }
}
