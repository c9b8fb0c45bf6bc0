using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// The exponential to 14 digits. A loop makes one before it starts, which keeps a table's constants in registers.
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Exponential<T>()
    where T : struct, ILanes<T>
{
    private const double Ln2 = VectorMath<T>.Ln2;
    private const double Rounder = VectorMath<T>.Rounder;

    private readonly TableExp table = Lookup.Serves<T>() ? new() : default;

    /// <summary>
    /// Replaces x and y, of size below 700, by exp(−x) and exp(−y). Each step waits for the one before, so two at
    /// once take hardly longer than one.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Negated(ref T x, ref T y)
    {
        if (Lookup.Serves<T>())
        {
            x = table.OfNegated(x);
            y = table.OfNegated(y);
            return;
        }

        // 2^k · exp(−r), with |r| at most ln 2 / 2. The polynomial is a minimax fit.
        T k = VectorMath<T>.RoundedBits(x, -1 / Ln2), l = VectorMath<T>.RoundedBits(y, -1 / Ln2);
        T r = T.MultiplyAdd(k - T.Of(Rounder), T.Of(Ln2), x), s = T.MultiplyAdd(l - T.Of(Rounder), T.Of(Ln2), y);
        T r2 = r * r, s2 = s * s, oddR = T.Of(-2.7493084725831164e-06), oddS = oddR;
        T evenR = T.Of(2.488079800031281e-05), evenS = evenR;
        Horner(ref oddR, r2, ref oddS, s2, T.Of(-0.00019841538982755244));
        Horner(ref evenR, r2, ref evenS, s2, T.Of(0.0013888811167583317));
        Horner(ref oddR, r2, ref oddS, s2, T.Of(-0.008333333095217875));
        Horner(ref evenR, r2, ref evenS, s2, T.Of(0.04166666696211469));
        Horner(ref oddR, r2, ref oddS, s2, T.Of(-0.1666666666726481));
        Horner(ref evenR, r2, ref evenS, s2, T.Of(0.49999999999664496));
        Horner(ref oddR, r2, ref oddS, s2, T.Of(-1));
        Horner(ref evenR, r2, ref evenS, s2, T.Of(1));
        x = T.AddBits(T.MultiplyAdd(oddR, r, evenR), T.ToExponentBits(k));
        y = T.AddBits(T.MultiplyAdd(oddS, s, evenS), T.ToExponentBits(l));
    }

    /// <summary>
    /// The same below a cut and 0 at it, for values already clamped to the cut. This keeps slow denormals out.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void NegatedBelow(ref T x, ref T y, T cut)
    {
        T keepsX = T.Greater(cut, x), keepsY = T.Greater(cut, y);
        Negated(ref x, ref y);
        x &= keepsX;
        y &= keepsY;
    }

    [MethodImpl(Jit.Inline)]
    private static void Horner(ref T p, T r, ref T q, T s, T coefficient)
    {
        p = T.MultiplyAdd(p, r, coefficient);
        q = T.MultiplyAdd(q, s, coefficient);
    }
}
