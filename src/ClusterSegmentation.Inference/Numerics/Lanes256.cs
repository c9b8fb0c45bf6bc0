using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>Four doubles: AVX2.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public static int Count => Vector256<double>.Count;

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Of(double value) => new(Vector256.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes256 a, double* target) => a.v.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator &(Lanes256 a, Lanes256 b) => new(a.v & b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static double Largest(Lanes256 a) =>
        Lanes128.Largest(new(Vector128.MaxNative(a.v.GetLower(), a.v.GetUpper())));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Reverse(Lanes256 a) => new(Vector256.Shuffle(a.v, Vector256.Create(3, 2, 1, 0)));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Greater(Lanes256 a, Lanes256 b) => new(Vector256.GreaterThan(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 a, Lanes256 b) =>
        new(Vector256.ConditionalSelect(mask.v, a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static bool AnyGreater(Lanes256 a, Lanes256 b) => Vector256.GreaterThanAny(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static bool AllGreater(Lanes256 a, Lanes256 b) => Vector256.GreaterThanAll(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 AddBits(Lanes256 a, Lanes256 b) => new((a.v.AsInt64() + b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 SubtractBits(Lanes256 a, Lanes256 b) => new((a.v.AsInt64() - b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 ToExponentBits(Lanes256 a) => new((a.v.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 FromExponentBits(Lanes256 a) => new((a.v.AsInt64() >>> 52).AsDouble());
}
