using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>One double, for a processor with no vectors.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    private readonly double v = value;

    public static int Count => 1;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Of(double value) => new(value);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Load(double* source) => new(*source);

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes64 a, double* target) => *target = a.v;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator +(Lanes64 a, Lanes64 b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator -(Lanes64 a, Lanes64 b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator *(Lanes64 a, Lanes64 b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator /(Lanes64 a, Lanes64 b) => new(a.v / b.v);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator &(Lanes64 a, Lanes64 b) => FromBits(Bits(a) & Bits(b));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 MultiplyAdd(Lanes64 a, Lanes64 b, Lanes64 c) =>
        new(double.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Max(Lanes64 a, Lanes64 b) => new(double.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Min(Lanes64 a, Lanes64 b) => new(double.MinNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static double Largest(Lanes64 a) => a.ToDouble();

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Abs(Lanes64 a) => new(Math.Abs(a.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Reverse(Lanes64 a) => a;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Greater(Lanes64 a, Lanes64 b) => FromBits(a.v > b.v ? -1 : 0);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Select(Lanes64 mask, Lanes64 a, Lanes64 b) => Bits(mask) != 0 ? a : b;

    [MethodImpl(Jit.Inline)]
    public static bool AnyGreater(Lanes64 a, Lanes64 b) => a.v > b.v;

    [MethodImpl(Jit.Inline)]
    public static bool AllGreater(Lanes64 a, Lanes64 b) => a.v > b.v;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 AddBits(Lanes64 a, Lanes64 b) => FromBits(Bits(a) + Bits(b));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 SubtractBits(Lanes64 a, Lanes64 b) => FromBits(Bits(a) - Bits(b));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 ToExponentBits(Lanes64 a) => FromBits(Bits(a) << 52);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 FromExponentBits(Lanes64 a) => FromBits(Bits(a) >>> 52);

    [MethodImpl(Jit.Inline)]
    public double ToDouble() => v;

    [MethodImpl(Jit.Inline)]
    private static long Bits(Lanes64 a) => BitConverter.DoubleToInt64Bits(a.v);

    [MethodImpl(Jit.Inline)]
    private static Lanes64 FromBits(long bits) => new(BitConverter.Int64BitsToDouble(bits));
}
