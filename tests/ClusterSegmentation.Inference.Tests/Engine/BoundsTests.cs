#if CHECKED
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>Only the checked build has these, since the normal one would make the accesses.</summary>
public sealed unsafe class BoundsTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Fact]
    public void A_kernel_is_stopped_before_it_leaves_a_block()
    {
        var line = arena.TakeLine(0);
        void Run(int offset, int count) => Kernel.Best.ExpOfSum(line, line, 0, count, line + offset);

        AssertCaught(() => Run(1, Tiling.Leaf));
        AssertCaught(() => Run(-1, Tiling.Block));
        AssertCaught(() => Run(Tiling.Stride, Tiling.Block));
        AssertCaught(() => Run(0, 3));
        Assert.Equal(0, line[1]);
        Run(0, Tiling.Leaf);
        Assert.Equal(1, line[1]);
    }

    [Fact]
    public void A_freed_line_cannot_be_used_or_freed_again()
    {
        var line = arena.TakeLine(0);
        var copy = line;
        arena.ReturnLine(ref line);

        AssertCaught(() => Kernel.Best.ColumnOffsets(copy, 0, Tiling.Block, copy));
        AssertCaught(() => Kernel.Best.ColumnOffsets(line, 0, Tiling.Block, line));
        AssertCaught(() => arena.ReturnLine(ref copy));
    }

    [Fact]
    public void A_segment_or_a_tile_must_lie_within_its_memory()
    {
        var evidence = JointProblem.Of(Scenarios.Of(new double[100], null)).Evidence(arena, Kernel.Best).Forward;
        var oneRow = arena.Take(Tiling.Stride);

        AssertCaught(() => evidence.LogF(0, 5000));
        AssertCaught(() => evidence.LogF(90, 2));
        AssertCaught(() => evidence.LogF(new Starts(0, 2), new Ends(16, 16), oneRow));
        AssertCaught(() => evidence.LogF(new Starts(0, 1), new Ends(120, 64), oneRow));
    }

    private static void AssertCaught(Action access) =>
        Assert.StartsWith("Out of bounds", Assert.Throws<InvalidOperationException>(access).Message);
}
#endif
