using System.Numerics;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// Blocks of native memory, some of which are kept for the next profile. The first touch of a fresh page is a fault,
/// and on a virtual machine those take a tenth of a profile's time.
/// </summary>
internal static unsafe class NativeBlocks
{
    private const long LargestKept = 4 << 20;
    private const long MostKept = 96 << 20;

    private static readonly Lock Gate = new();

    // By the logarithm of their size.
    private static readonly Stack<nint>?[] Spare = new Stack<nint>?[long.Log2(LargestKept) + 1];
    private static long kept;

    /// <summary>At least this many uninitialised bytes, which start on a page.</summary>
    public static Block Take(long bytes)
    {
        if (IsKept(bytes))
        {
            bytes = (long)BitOperations.RoundUpToPowerOf2((ulong)bytes);
            lock (Gate)
            {
                if (Spare[long.Log2(bytes)] is { Count: > 0 } spare)
                {
                    kept -= bytes;
                    return new Block(spare.Pop(), bytes);
                }
            }
        }

        return new Block((nint)NativeMemory.AlignedAlloc((nuint)bytes, Bounds.Page), bytes);
    }

    public static void Return(Block block)
    {
        lock (Gate)
        {
            if (IsKept(block.Bytes) && kept + block.Bytes <= MostKept)
            {
                kept += block.Bytes;
                Spare[long.Log2(block.Bytes)] ??= [];
                Spare[long.Log2(block.Bytes)]!.Push(block.Address);
                return;
            }
        }

        NativeMemory.AlignedFree((void*)block.Address);
    }

    private static bool IsKept(long bytes) => !Bounds.AreChecked && bytes <= LargestKept;

    internal readonly record struct Block(nint Address, long Bytes);
}
