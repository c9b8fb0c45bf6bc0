using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>A table of 16 numbers in two registers, which one instruction of AVX-512 reads for every lane.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Lookup(double[] entries)
{
    private readonly Vector512<double> lower = Vector512.Create(entries, 0);
    private readonly Vector512<double> upper = Vector512.Create(entries, 8);

    [MethodImpl(Jit.Inline)]
    public static bool Serves<T>() => typeof(T) == typeof(Lanes512) && Avx512F.IsSupported;

    public static double[] Of(Func<int, double> entry) => [.. Enumerable.Range(0, 16).Select(entry)];

    /// <summary>The lowest four bits choose the entry.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector512<double> At(Vector512<long> bits) => Avx512F.PermuteVar8x64x2(lower, bits, upper);
}
