using System.Runtime.InteropServices;
using ClusterSegmentation.Inference.Evidence;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>What a kernel's width is, and the evidence that is compiled for it.</summary>
internal sealed unsafe partial class Kernel<T>
{
    public override string Name => T.Count switch
    {
        8 => "avx512",
        4 => "avx2",
        2 => RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "neon" : "sse",
        _ => "scalar",
    };

    public override int ColumnStep => 2 * T.Count;

    public override SingleKernel Singles { get; } =
        T.Count == 8 ? new SingleKernel<Singles512>() : new SingleKernel<NativeSingles>();

    public override ChannelEvidence Bind<TFormula>(TFormula formula, PrefixSums sums) =>
        new FullChannel<T, TFormula>(formula, sums);

    public override ChannelEvidence BindSparse(SegmentEvidence own, int* boundaries) =>
        new SparseChannel<T>(own, boundaries);

    public override ChannelPool BindPool(KnownVariance[] members) =>
        Lookup.Serves<T>() && members is [var only] ? new LoneChannel(only) : new ChannelPool<T>(members);
}
