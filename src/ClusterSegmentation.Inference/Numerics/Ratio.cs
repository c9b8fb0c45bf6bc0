using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// A ratio u / v made ready for its logarithm. With v scaled by 2^k to lie near u, log(u / v) = k ln 2 + 2 atanh((u −
/// v)/(u + v)).
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Ratio<T>(T difference, T total, T exponent)
    where T : struct, ILanes<T>
{
    public readonly T Difference = difference;
    public readonly T Total = total;
    public readonly T Exponent = exponent;

    [MethodImpl(Jit.Inline)]
    public static Ratio<T> Of(T u, T v)
    {
        var bits = ExponentBits(u, v);
        var near = T.AddBits(v, bits);
        return new(u - near, u + near, ToDouble(bits));
    }

    /// <summary>Given u − v, the logarithm keeps its full relative precision when the ratio is near 1.</summary>
    [MethodImpl(Jit.Inline)]
    public static Ratio<T> Of(T u, T v, T difference)
    {
        var bits = ExponentBits(u, v);
        T near = T.AddBits(v, bits), k = ToDouble(bits);
        return new(T.Select(T.Greater(T.Abs(k), T.Of(0.5)), u - near, difference), u + near, k);
    }

    /// <summary>2 atanh s, the rest of the logarithm, for s the difference over the total.</summary>
    [MethodImpl(Jit.Inline)]
    public static T LogNearOne(T s) => s * T.MultiplyAdd(Series(s * s), s * s, T.Of(2));

    [MethodImpl(Jit.Inline)]
    public T Log()
    {
        T s = Difference / Total, z = s * s;
        return T.MultiplyAdd(Series(z), s * z, T.MultiplyAdd(Exponent, T.Of(VectorMath<T>.Ln2), s + s));
    }

    // (2 atanh s − 2s) / s³, for z = s², as a minimax fit.
    [MethodImpl(Jit.Inline)]
    private static T Series(T z)
    {
        var z2 = z * z;
        var p = T.MultiplyAdd(
            z2, T.Of(0.15185972418137933), T.MultiplyAdd(z, T.Of(0.15276138194928976), T.Of(0.18184925651703618)));
        p = T.MultiplyAdd(p, z2, T.MultiplyAdd(z, T.Of(0.2222217677752857), T.Of(0.2857142888697519)));
        return T.MultiplyAdd(p, z2, T.MultiplyAdd(z, T.Of(0.3999999999917996), T.Of(0.6666666666666702)));
    }

    // The difference of two bit patterns is log2 of their ratio to within 0.09; this rounds it to a whole exponent.
    [MethodImpl(Jit.Inline)]
    private static T ExponentBits(T u, T v) =>
        T.AddBits(T.SubtractBits(u, v), T.Of(BitConverter.Int64BitsToDouble(1L << 51))) & T.Of(double.NegativeInfinity);

    [MethodImpl(Jit.Inline)]
    private static T ToDouble(T bits) =>
        T.AddBits(T.FromExponentBits(T.AddBits(bits, T.Of(-0.0))), T.Of(VectorMath<T>.TwoTo52))
        - T.Of(VectorMath<T>.TwoTo52 + 2048);
}
