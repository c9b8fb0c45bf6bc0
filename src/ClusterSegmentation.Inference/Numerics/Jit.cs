using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Hot loops skip the unoptimised first tier, in which every vector operation is a call.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
