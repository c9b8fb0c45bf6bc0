using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.X86.Avx512F;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>exp(−x) to 14 digits, where <see cref="Lookup"/> serves: 2^k · exp(−r), with k in sixteenths.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct TableExp()
{
    private const double Ln2 = VectorMath<Lanes512>.Ln2;

    private static readonly double[] Powers = Lookup.Of(i => double.Exp2(i / 16.0));

    // exp(−r) from its second power up, through Chebyshev's nodes on |r| ≤ ln 2 / 32.
    private static readonly double[] Series =
        [0.4999999999044515, -0.1666666666530169, 0.04166748124362417, -0.008333449701253456];

    private readonly Lookup powers = new(Powers);
    private readonly Vector512<double> c2 = Vector512.Create(Series[0]);
    private readonly Vector512<double> c3 = Vector512.Create(Series[1]);
    private readonly Vector512<double> c4 = Vector512.Create(Series[2]);
    private readonly Vector512<double> c5 = Vector512.Create(Series[3]);

    [MethodImpl(Jit.Inline)]
    public T OfNegated<T>(T lanes)
        where T : struct
    {
        // Adding this rounds to sixteenths, and leaves their number in the lowest bits.
        Vector512<double> x = Unsafe.BitCast<T, Vector512<double>>(lanes), rounder = Vector512.Create(1.0 * (3L << 47));
        Vector512<double> bits = FusedMultiplyAdd(x, Vector512.Create(-1 / Ln2), rounder), k = bits - rounder;
        Vector512<double> r = FusedMultiplyAdd(k, Vector512.Create(Ln2), x), square = r * r;
        var series = FusedMultiplyAdd(FusedMultiplyAdd(c5, r, c4), square, FusedMultiplyAdd(c3, r, c2));
        series = FusedMultiplyAdd(series, square, Vector512<double>.One - r);
        return Unsafe.BitCast<Vector512<double>, T>(Scale(series * powers.At(bits.AsInt64()), k));
    }
}
