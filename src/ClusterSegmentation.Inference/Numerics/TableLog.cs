using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.X86.Avx512F;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// log x to 14 decimals, where <see cref="Lookup"/> serves: k ln 2 + log c + log(1 + r), with c the middle of a
/// sixteenth of [1, 2). A loop makes one before it starts, which keeps the constants in registers.
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct TableLog()
{
    private static readonly double[] Inverses = Lookup.Of(i => 1 / (1 + (i + 0.5) / 16));
    private static readonly double[] Logs = Array.ConvertAll(Inverses, inverse => -Math.Log(inverse));

    // log(1 + r) / r from its first power up, through Chebyshev's nodes on |r| ≤ 1/33.
    private static readonly double[] Series =
    [
        -0.5000000000106, 0.3333333333427558, -0.24999990766190314,
        0.19999991791946398, -0.16686772363781652, 0.14303586389652514,
    ];

    private readonly Lookup inverses = new(Inverses);
    private readonly Lookup logs = new(Logs);
    private readonly Vector512<double> c1 = Vector512.Create(Series[0]);
    private readonly Vector512<double> c2 = Vector512.Create(Series[1]);
    private readonly Vector512<double> c3 = Vector512.Create(Series[2]);
    private readonly Vector512<double> c4 = Vector512.Create(Series[3]);
    private readonly Vector512<double> c5 = Vector512.Create(Series[4]);
    private readonly Vector512<double> c6 = Vector512.Create(Series[5]);

    [MethodImpl(Jit.Inline)]
    public Lanes512 Of(Lanes512 lanes)
    {
        var x = Unsafe.BitCast<Lanes512, Vector512<double>>(lanes);
        var sixteenth = x.AsInt64() >>> 48;
        var r = FusedMultiplyAdd(GetMantissa(x, 0), inverses.At(sixteenth), Vector512.Create(-1.0));
        var whole = FusedMultiplyAdd(GetExponent(x), Vector512.Create(VectorMath<Lanes512>.Ln2), logs.At(sixteenth));
        var series = FusedMultiplyAdd(c6, r, c5);
        series = FusedMultiplyAdd(series, r, c4);
        series = FusedMultiplyAdd(series, r, c3);
        series = FusedMultiplyAdd(series, r, c2);
        series = FusedMultiplyAdd(series, r, c1);
        return new(FusedMultiplyAdd(series, r * r, whole + r));
    }
}
