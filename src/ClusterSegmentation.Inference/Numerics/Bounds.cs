using System.Collections.Concurrent;
using System.Diagnostics;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// Assertions for unsafe code. Their calls are compiled only with <c>-p:Checked=true</c>. There, each block of an
/// <see cref="Arena"/> has pages of its own between two empty ones, so a pointer's page tells which block it belongs
/// to. Memory from elsewhere, such as the stack, has no record; its users assert their counts instead.
/// </summary>
internal static unsafe class Bounds
{
    public const string Symbol = "CHECKED";

#if CHECKED
    public const bool AreChecked = true;
#else
    public const bool AreChecked = false;
#endif

    /// <summary>In bytes. It holds a row of a matrix, so one row too many still lands in an empty page.</summary>
    public const int Page = 2048;

    // A null pointer plus any offset within a row.
    private const int NullPages = 32;

    private static readonly ConcurrentDictionary<nint, Block> Blocks = [];

    /// <summary>Records a block that starts a page, and has an empty page on either side.</summary>
    [Conditional(Symbol)]
    public static void Register(void* start, long bytes)
    {
        var block = new Block((nint)start, (nint)start + (nint)bytes);
        for (var page = block.FirstPage; page <= block.LastPage; page++)
        {
            Blocks[page] = block;
        }
    }

    [Conditional(Symbol)]
    public static void Unregister(void* start)
    {
        var block = Blocks[(nint)start / Page];
        for (var page = block.FirstPage; page <= block.LastPage; page++)
        {
            Blocks.TryRemove(page, out _);
        }
    }

    /// <summary>Notes that a block was given back to its arena, or taken again.</summary>
    [Conditional(Symbol)]
    public static void SetFree(void* start, bool free)
    {
        var block = Blocks[(nint)start / Page];
        Require(block.Free != free, "A block was freed or taken twice.");
        block.Free = free;
    }

    /// <summary>This many values from the pointer lie within one block.</summary>
    [Conditional(Symbol)]
    public static void Line<T>(T* start, long count)
        where T : unmanaged
    {
        Require(count >= 0, "A count is negative.");
        if (count > 0)
        {
            Check((nint)start, (nint)start, (nint)(start + count));
        }
    }

    /// <summary>The value at an offset, however far, lies within the same block as the pointer.</summary>
    [Conditional(Symbol)]
    public static void Inside(double* origin, long offset) =>
        Check((nint)origin, (nint)(origin + offset), (nint)(origin + offset + 1));

    /// <summary>A matrix at the pitch <see cref="Tiling.Stride"/> lies within one block.</summary>
    [Conditional(Symbol)]
    public static void Matrix(double* corner, int rows, int columns)
    {
        AtMost(columns, Tiling.Leaf);
        Line(corner, rows == 0 ? 0 : (rows - 1L) * Tiling.Stride + columns);
    }

    [Conditional(Symbol)]
    public static void Index(long index, long length) => AtMost(index, length - 1);

    [Conditional(Symbol)]
    public static void AtMost(long count, long limit)
    {
        if (count < 0 || count > limit)
        {
            throw new InvalidOperationException($"Out of bounds: {count} is not between 0 and {limit}.");
        }
    }

    /// <summary>A loop that goes by whole vectors will stop at the count.</summary>
    [Conditional(Symbol)]
    public static void Multiple(long count, int step) => Require(count % step == 0, "A count is not whole vectors.");

    private static void Check(nint known, nint from, nint to)
    {
        Require(known / Page >= NullPages, "A pointer is null.");
        if (Blocks.TryGetValue(known / Page, out var block))
        {
            Require(!block.Free, "A block is used after it was freed.");
            Require(from >= block.Start && to <= block.End, "An access leaves its block.");
        }
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"Out of bounds: {fault}");
        }
    }

    private sealed record Block(nint Start, nint End)
    {
        public bool Free { get; set; }

        public nint FirstPage => Start / Page - 1;

        public nint LastPage => (End + Page - 1) / Page;
    }
}
