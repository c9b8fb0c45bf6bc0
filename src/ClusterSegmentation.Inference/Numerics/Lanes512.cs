using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>Eight doubles: AVX-512.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes512 a, double* target) => a.v.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a.v & b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static double Largest(Lanes512 a) =>
        Lanes256.Largest(new(Vector256.MaxNative(a.v.GetLower(), a.v.GetUpper())));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Reverse(Lanes512 a) =>
        new(Vector512.Shuffle(a.v, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Greater(Lanes512 a, Lanes512 b) => new(Vector512.GreaterThan(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 a, Lanes512 b) =>
        new(Vector512.ConditionalSelect(mask.v, a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static bool AnyGreater(Lanes512 a, Lanes512 b) => Vector512.GreaterThanAny(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static bool AllGreater(Lanes512 a, Lanes512 b) => Vector512.GreaterThanAll(a.v, b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AddBits(Lanes512 a, Lanes512 b) => new((a.v.AsInt64() + b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 SubtractBits(Lanes512 a, Lanes512 b) => new((a.v.AsInt64() - b.v.AsInt64()).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 ToExponentBits(Lanes512 a) => new((a.v.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 FromExponentBits(Lanes512 a) => new((a.v.AsInt64() >>> 52).AsDouble());
}
