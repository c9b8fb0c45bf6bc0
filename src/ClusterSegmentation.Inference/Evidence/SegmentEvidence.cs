using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// log f(i, j) for a profile read in one direction: the log prior weight of segment (i, j) plus each channel's log
/// evidence.
/// </summary>
/// <param name="grid">The boundaries.</param>
/// <param name="channels">At least one.</param>
/// <param name="lengthTerms">By j − i, the sum of all that depends on nothing else.</param>
/// <param name="pools">A faster way to the tiles of some of the channels.</param>
internal sealed unsafe class SegmentEvidence(
    Grid grid, ChannelEvidence[] channels, double* lengthTerms, ChannelPool[] pools)
{
    private readonly int[] unpooled =
        [.. Enumerable.Range(0, channels.Length).Except(pools.SelectMany(pool => pool.Members, (_, m) => m.Channel))];

    private readonly bool variesWithLength =
        new Span<double>(lengthTerms + 1, grid.Capacity - 1).ContainsAnyExcept(lengthTerms[1]);

    private int meansOf;

    public Grid Grid => grid;

    public ReadOnlySpan<ChannelEvidence> Channels => channels;

    /// <summary>
    /// Null unless log f is that of one channel of known variance, with <see cref="LengthTerm"/> at every length.
    /// </summary>
    public KnownVariance? OnlyChannel =>
        channels.Length == 1 && !variesWithLength && pools is [var pool] ? pool.Members[0] : null;

    public double LengthTerm => lengthTerms[1];

    /// <summary>The doubles that <see cref="Gather"/> needs.</summary>
    public int GatherRoom => channels.Length * Ends.RoomPerChannel;

    /// <summary>The part of the prior that depends on where a segment lies.</summary>
    public FocalFactors Focal { get; init; } = new([]);

    /// <summary>The part of the prior that depends on where a change lies.</summary>
    public BoundaryFactors Favoured { get; init; } = new([], grid);

    /// <summary>The same, with <see cref="Means"/> giving this channel's levels and not the first's.</summary>
    public SegmentEvidence WithMeansOf(int channel)
    {
        var copy = (SegmentEvidence)MemberwiseClone();
        copy.meansOf = channel;
        return copy;
    }

    /// <summary>Copies the boundaries' statistics to the room given, so that vector loads can read them.</summary>
    public Ends Gather(int* boundaries, int count, double* room)
    {
        Bounds.AtMost(count, Tiling.Leaf);
        Bounds.Multiple(count, Ends.Step);
        Bounds.Line(boundaries, count);
        Bounds.Line(room, GatherRoom);
        for (var c = 0; c < channels.Length; c++)
        {
            channels[c].Gather(boundaries, count, room + c * Ends.RoomPerChannel);
        }

        return new Ends(0, count, boundaries, room);
    }

    [MethodImpl(Jit.Hot)]
    public double LogF(int start, int end)
    {
        AssertSegment(start, end);
        var sum = lengthTerms[end - start] + Focal.LogFactor(start, end) + Favoured.LogFactor(start, end);
        foreach (var channel in channels)
        {
            sum = channel.Add(start, end, sum);
        }

        return sum;
    }

    /// <summary>
    /// Writes a row of log f(i, j) for each start, at the pitch <see cref="Tiling.Stride"/> and rounded up to whole
    /// vectors. There is at most a leaf of starts and one of ends. Values for j ≤ i mean nothing.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void LogF(in Starts starts, in Ends ends, double* target)
    {
        AssertTile(starts, ends, target);
        var sum = LengthTerms(starts, ends, target);
        foreach (var pool in pools)
        {
            pool.Add(starts, ends, sum);
            sum = new TileSum(target);
        }

        foreach (var c in unpooled)
        {
            channels[c].Add(starts, ends.OfChannel(c), sum);
            sum = new TileSum(target);
        }

        Focal.Add(starts, ends, target);
        Favoured.Add(starts, ends, target);
    }

    /// <summary>Writes log f(start, j) for any number of ends. The target needs a block of spare room.</summary>
    public void LogF(int start, Stretch ends, double* target)
    {
        for (var done = 0; done < ends.Length; done += Tiling.Leaf)
        {
            var part = new Ends(ends.From + done, Math.Min(Tiling.Leaf, ends.Length - done));
            LogF(new Starts(start, 1), part, target + done);
        }
    }

    /// <summary>Writes the posterior mean of each segment's level in one channel, laid out as log f is.</summary>
    public void Means(in Starts starts, in Ends ends, double* target)
    {
        AssertTile(starts, ends, target);
        channels[meansOf].Means(starts, ends.OfChannel(meansOf), target);
    }

    /// <summary>
    /// An upper bound on log f(start, j) − log f(end, j) for every j beyond the end. It is never NaN.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double BestFit(int start, int end)
    {
        AssertSegment(start, end);
        var sum = Focal.MostGained(start, end) + Favoured.MostGained(start, end);
        foreach (var channel in channels)
        {
            sum += channel.BestFit(start, end);
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private TileSum LengthTerms(in Starts starts, in Ends ends, double* target)
    {
        if (!variesWithLength)
        {
            return new TileSum(target, lengthTerms + Ends.Step, slope: 0);
        }

        if (ends.Scattered == null)
        {
            return new TileSum(target, lengthTerms + ends.First);
        }

        GatherLengthTerms(starts, ends, target);
        return new TileSum(target);
    }

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    private void GatherLengthTerms(in Starts starts, in Ends ends, double* target)
    {
        var backs = stackalloc nint[Tiling.Leaf];
        nint rows = starts.Count;
        for (var i = 0; i < rows; i++)
        {
            backs[i] = -starts[i];
        }

        for (var j = 0; j < ends.Count; j += 4)
        {
            var four = ends.Scattered + j;
            double* a = lengthTerms + four[0], b = lengthTerms + four[1];
            double* c = lengthTerms + four[2], d = lengthTerms + four[3];
            var place = target + j;
            for (nint i = 0; i < rows; i++, place += Tiling.Stride)
            {
                var back = backs[i];
                Vector128.Create(a[back], b[back]).Store(place);
                Vector128.Create(c[back], d[back]).Store(place + 2);
            }
        }
    }

    [Conditional(Bounds.Symbol)]
    private void AssertSegment(int start, int end)
    {
        Bounds.Index(start, grid.Capacity);
        Bounds.Index(end, grid.Capacity);
        Bounds.Inside(lengthTerms, end - start);
    }

    [Conditional(Bounds.Symbol)]
    private void AssertTile(in Starts starts, in Ends ends, double* target)
    {
        var width = Tiling.RoundUp(ends.Count, Ends.Step);
        Bounds.AtMost(starts.Count, Tiling.Leaf);
        Bounds.Matrix(target, starts.Count, width);
        int lowest = int.MaxValue, highest = int.MinValue;
        for (var j = 0; j < width; j++)
        {
            lowest = Math.Min(lowest, ends[j]);
            highest = Math.Max(highest, ends[j]);
        }

        for (var i = 0; i < starts.Count; i++)
        {
            AssertSegment(starts[i], lowest);
            AssertSegment(starts[i], highest);
        }
    }
}
