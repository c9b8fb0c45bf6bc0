namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// Aligned native memory that is freed all at once, so that large tables never wait for the garbage collector.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int LargestSlab = 1 << 19;
    private const int Alignment = 64;

    private readonly List<NativeBlocks.Block> slabs = [];

    // By the logarithm of their length.
    private readonly Stack<nint>?[] returned = new Stack<nint>?[32];

    // It is taken for a few instructions, millions of times, and a Lock would look up its thread each time.
    private SpinLock gate = new(enableThreadOwnerTracking: false);
    private double* next;
    private long left;
    private int slabSize = 1 << 13;

    /// <summary>The first address within 8 doubles that suits the widest vectors.</summary>
    public static double* Align(double* room) => (double*)(((nint)room + Alignment - 1) & -Alignment);

    /// <summary>Uninitialised room for this many doubles.</summary>
    public double* Take(long count)
    {
        using var turn = new Turn(ref gate);
        return TakeFresh(count);
    }

    public int* TakeIntegers(int count) => (int*)Take((count + 1) / 2);

    /// <summary>The same, but it can be given back early for another to use.</summary>
    public double* Borrow(int count)
    {
        using var turn = new Turn(ref gate);
        if (returned[SizeClass(count)] is not { Count: > 0 } spare)
        {
            return TakeFresh(1L << SizeClass(count));
        }

        var room = (double*)spare.Pop();
        Bounds.SetFree(room, false);
        return room;
    }

    /// <summary>Gives back what was borrowed with this count, unless the pointer is null.</summary>
    public void Return(ref double* room, int count)
    {
        if (room != null)
        {
            using var turn = new Turn(ref gate);
            Bounds.SetFree(room, true);
            (returned[SizeClass(count)] ??= []).Push((nint)room);
            room = null;
        }
    }

    /// <summary>Borrows one value for each boundary of a leaf.</summary>
    public double* TakeLine(double fill)
    {
        var line = Borrow(Tiling.Leaf);
        new Span<double>(line, Tiling.Leaf).Fill(fill);
        return line;
    }

    public void ReturnLine(ref double* line) => Return(ref line, Tiling.Leaf);

    public void Dispose()
    {
        foreach (var slab in slabs)
        {
            Bounds.Unregister((void*)(slab.Address + Bounds.Page));
            NativeBlocks.Return(slab);
        }

        slabs.Clear();
    }

    private static int SizeClass(int count) => int.Log2(2 * count - 1);

    private double* TakeFresh(long count) => Bounds.AreChecked ? TakeGuarded(count) : TakeFromSlab((count + 7) & ~7L);

    private double* TakeFromSlab(long count)
    {
        if (count > slabSize / 4)
        {
            return Allocate(count);
        }

        if (count > left)
        {
            next = Allocate(slabSize);
            left = slabSize;
            slabSize = Math.Min(2 * slabSize, LargestSlab);
        }

        left -= count;
        next += count;
        return next - count;
    }

    // NaN shows in the results if a value is read before it is written.
    private double* TakeGuarded(long count)
    {
        const int Page = Bounds.Page / sizeof(double);
        var pages = (count + Page - 1) / Page + 2;
        var block = Allocate(pages * Page) + Page;
        new Span<double>(block, checked((int)count)).Fill(double.NaN);
        Bounds.Register(block, count * sizeof(double));
        return block;
    }

    private double* Allocate(long count)
    {
        var slab = NativeBlocks.Take(count * sizeof(double));
        slabs.Add(slab);
        return (double*)slab.Address;
    }

    private readonly ref struct Turn
    {
        private readonly ref SpinLock gate;

        public Turn(ref SpinLock gate)
        {
            this.gate = ref gate;
            var isTaken = false;
            gate.Enter(ref isTaken);
        }

        public void Dispose() => gate.Exit(useMemoryBarrier: false);
    }
}
