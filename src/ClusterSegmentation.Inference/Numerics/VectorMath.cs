using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// Elementary functions to 14 digits or more, for normal finite arguments only.
/// </summary>
internal static unsafe class VectorMath<T>
    where T : struct, ILanes<T>
{
    public const double Ln2 = 0.6931471805599453;
    public const double TwoTo52 = 4503599627370496;

    /// <summary>Adding this rounds to a whole number, and leaves it in the lowest bits.</summary>
    public const double Rounder = 1.5 * TwoTo52;

    private const double StirlingFrom = 12;

    /// <summary>
    /// The nearest multiple of ln 2. Sums on such scales are brought together without an exponential.
    /// An x too large to have a fraction stays as it is, since rounding could move it far.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static T RoundToLn2(T x) =>
        T.Select(T.Greater(T.Abs(x), T.Of(1e15)), x, (RoundedBits(x, 1 / Ln2) - T.Of(Rounder)) * T.Of(Ln2));

    /// <summary>exp x for a multiple of ln 2 below 700 in size.</summary>
    [MethodImpl(Jit.Inline)]
    public static T ExpOfMultipleOfLn2(T x) => T.AddBits(T.Of(1), T.ToExponentBits(RoundedBits(x, 1 / Ln2)));

    /// <summary>log(u / v), with one division.</summary>
    [MethodImpl(Jit.Inline)]
    public static T LogRatio(T u, T v) => Ratio<T>.Of(u, v).Log();

    /// <summary>lnΓ(x) − (x log x − x), by Stirling's series.</summary>
    [MethodImpl(Jit.Inline)]
    public static T StirlingRemainder(T x) =>
        T.AnyGreater(T.Of(StirlingFrom), x) ? SmallRemainder(x) : LargeRemainder(x);

    [MethodImpl(Jit.Inline)]
    public static T RoundedBits(T x, double factor) => T.MultiplyAdd(x, T.Of(factor), T.Of(Rounder));

    [MethodImpl(Jit.Inline)]
    private static T LargeRemainder(T x)
    {
        var r = T.Of(1) / x;
        var r2 = r * r;
        var p = T.MultiplyAdd(r2, T.Of(1.0 / 1188), T.Of(-1.0 / 1680));
        p = T.MultiplyAdd(p, r2, T.Of(1.0 / 1260));
        p = T.MultiplyAdd(p, r2, T.Of(-1.0 / 360));
        p = T.MultiplyAdd(p, r2, T.Of(1.0 / 12));
        return T.MultiplyAdd(p, r, T.Of(0.5) * LogRatio(T.Of(2 * Math.PI), x));
    }

    // Γ(x) = Γ(x + 12) / (x (x + 1) … (x + 11)).
    [MethodImpl(Jit.Hot)]
    private static T SmallRemainder(T x)
    {
        var small = T.Greater(T.Of(StirlingFrom), x);
        var y = T.Select(small, x + T.Of(StirlingFrom), x);
        var product = T.Of(1);
        var power = T.Of(1);
        for (var i = 0; i < StirlingFrom; i++)
        {
            product *= x + T.Of(i);
            power *= y;
        }

        var shift = T.MultiplyAdd(x, LogRatio(y, x), LogRatio(power, product)) - T.Of(StirlingFrom);
        return LargeRemainder(y) + (shift & small);
    }
}
