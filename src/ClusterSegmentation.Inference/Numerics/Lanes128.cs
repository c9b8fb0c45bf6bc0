using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>Two doubles: NEON or SSE.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = value;

    public static int Count => Vector128<double>.Count;

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Of(double value) => new(Vector128.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes128 a, double* target) => a.v.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator &(Lanes128 a, Lanes128 b) => new(a.v & b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static double Largest(Lanes128 a) => double.MaxNative(a.v[0], a.v[1]);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Reverse(Lanes128 a) => new(Vector128.Shuffle(a.v, Vector128.Create(1, 0)));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Greater(Lanes128 a, Lanes128 b) => new(Vector128.GreaterThan(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 a, Lanes128 b) =>
        new(Vector128.ConditionalSelect(mask.v, a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static bool AnyGreater(Lanes128 a, Lanes128 b) => Vector128.GreaterThanAny(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static bool AllGreater(Lanes128 a, Lanes128 b) => Vector128.GreaterThanAll(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 AddBits(Lanes128 a, Lanes128 b) => new((a.v.AsInt64() + b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 SubtractBits(Lanes128 a, Lanes128 b) => new((a.v.AsInt64() - b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 ToExponentBits(Lanes128 a) => new((a.v.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 FromExponentBits(Lanes128 a) => new((a.v.AsInt64() >>> 52).AsDouble());
}
