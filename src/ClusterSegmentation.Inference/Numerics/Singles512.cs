using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>Sixteen floats: AVX-512.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct Singles512(Vector512<float> value) : ISingles<Singles512>
{
    private readonly Vector512<float> v = value;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(Jit.Inline)]
    public static Singles512 Of(float value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(Singles512 a, float* target) => a.v.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Singles512 Max(Singles512 a, Singles512 b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Singles512 InverseRoot(Singles512 a) => new(Vector512<float>.One / Vector512.Sqrt(a.v));

    [MethodImpl(Jit.Inline)]
    public static Singles512 AddToExponent(Singles512 a, Singles512 b) =>
        new((a.v.AsInt32() + (b.v.AsInt32() << 23)).AsSingle());
}
