using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>As many floats as the runtime's own vector holds: eight with AVX2, and four with NEON.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct NativeSingles(Vector<float> value) : ISingles<NativeSingles>
{
    private readonly Vector<float> v = value;

    public static int Count => Vector<float>.Count;

    [MethodImpl(Jit.Inline)]
    public static NativeSingles Of(float value) => new(Vector.Create(value));

    [MethodImpl(Jit.Inline)]
    public static NativeSingles Load(float* source) => new(Vector.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(NativeSingles a, float* target) => a.v.Store(target);

    [MethodImpl(Jit.Inline)]
    public static NativeSingles operator +(NativeSingles a, NativeSingles b) => new(a.v + b.v);

    [MethodImpl(Jit.Inline)]
    public static NativeSingles operator -(NativeSingles a, NativeSingles b) => new(a.v - b.v);

    [MethodImpl(Jit.Inline)]
    public static NativeSingles operator *(NativeSingles a, NativeSingles b) => new(a.v * b.v);

    [MethodImpl(Jit.Inline)]
    public static NativeSingles MultiplyAdd(NativeSingles a, NativeSingles b, NativeSingles c) =>
        new(Vector.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static NativeSingles Max(NativeSingles a, NativeSingles b) => new(Vector.MaxNative(a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static NativeSingles InverseRoot(NativeSingles a) => new(Vector<float>.One / Vector.SquareRoot(a.v));

    [MethodImpl(Jit.Inline)]
    public static NativeSingles AddToExponent(NativeSingles a, NativeSingles b) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(a.v) + (Vector.AsVectorInt32(b.v) << 23)));
}
