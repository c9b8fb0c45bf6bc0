using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// A channel with any number of points at each place. It is a full channel on a grid of its own points, seen through
/// a map of boundaries. A tile is evaluated at its distinct own boundaries only, and then spread over the profile's.
/// </summary>
/// <param name="own">The channel alone on its own grid, with no prior on segmentations.</param>
/// <param name="boundaries">For each boundary of the profile, the own one.</param>
internal sealed unsafe class SparseChannel<T>(SegmentEvidence own, int* boundaries)
    : ChannelEvidence(own.Channels[0].Sums, own.Channels[0].Metric)
    where T : struct, ILanes<T>
{
    private const int Stride = Tiling.Stride;

    // The distinct starts that are evaluated at once. Their rows stay in the first-level cache.
    private const int Strip = 16;

    public override int* OwnBoundaries => boundaries;

    // Its terms go by its own count, which the length does not give.
    public override void AddLengthTerms(double* table, int limit)
    {
    }

    [MethodImpl(Jit.Hot)]
    public override void Gather(int* listed, int count, double* room)
    {
        var list = ListIn(room);
        for (var k = 0; k < count; k++)
        {
            list[k] = Own(listed[k]);
        }

        own.Gather(list, count, room);
    }

    public override double Add(int start, int end, double sum) =>
        Own(end) > Own(start) ? sum + own.LogF(Own(start), Own(end)) : sum;

    public override void Add(in Starts starts, in Ends ends, TileSum sum) => Evaluate(starts, ends, sum, means: false);

    public override void Means(in Starts starts, in Ends ends, double* target) =>
        Evaluate(starts, ends, new TileSum(target), means: true);

    public override double BestFit(int start, int end) => Own(end) > Own(start) ? own.BestFit(Own(start), Own(end)) : 0;

    private static int* ListIn(double* room) => (int*)(room + 4 * Stride);

    // Copies the values of one own start to the tile's columns. An empty run gets 0 if the values are log evidences.
    [MethodImpl(Jit.Hot)]
    private static void Spread(double* values, int* columns, double* counts, double empty, nint width, double* row)
    {
        var limit = Vector128.Create(empty);
        for (nint j = 0; j < width; j += 2)
        {
            var pair = Vector128.Create(values[columns[j]], values[columns[j + 1]]);
            (pair & Vector128.GreaterThan(Vector128.Load(counts + j), limit)).Store(row + j);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Write(double* row, double* terms, nint width, double* target)
    {
        for (nint j = 0; j < width; j += T.Count)
        {
            T.Store(terms == null ? T.Load(row + j) : T.Load(row + j) + T.Load(terms + j), target + j);
        }
    }

    [MethodImpl(Jit.Inline)]
    private int Own(int boundary)
    {
        Bounds.Line(boundaries + boundary, 1);
        return boundaries[boundary];
    }

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    private void Evaluate(in Starts starts, in Ends ends, TileSum sum, bool means)
    {
        var memory = stackalloc double[(Strip + 2) * Stride + Ends.RoomPerChannel + 8];
        double* values = Arena.Align(memory), row = values + Strip * Stride, counts = row + Stride;
        var columns = stackalloc int[Tiling.Leaf];
        var distinct = stackalloc int[Strip];
        var width = Tiling.RoundUp(ends.Count, Ends.Step);
        var ownEnds = OwnEnds(ends, width, columns, counts, counts + Stride);
        for (var i = 0; i < starts.Count;)
        {
            var ownStarts = new Starts(0, ListDistinct(starts, i, distinct), distinct);
            if (means)
            {
                own.Means(ownStarts, ownEnds, values);
            }
            else
            {
                own.LogF(ownStarts, ownEnds, values);
            }

            for (var k = 0; k < ownStarts.Count; k++)
            {
                Spread(values + k * Stride, columns, counts, means ? -1 : distinct[k], width, row);
                for (; i < starts.Count && Own(starts[i]) == distinct[k]; i++)
                {
                    Write(row, means ? null : sum.Terms(i, starts[i]), ends.Count, sum.Target(i));
                }
            }
        }
    }

    // Up to a strip of own boundaries, one for each run of starts that share it.
    [MethodImpl(Jit.Inline)]
    private int ListDistinct(in Starts starts, int from, int* distinct)
    {
        var count = 0;
        for (var i = from; i < starts.Count && count < Strip; i++)
        {
            distinct[count] = Own(starts[i]);
            count += count == 0 || distinct[count] != distinct[count - 1] ? 1 : 0;
        }

        return count;
    }

    // The own ends to evaluate. For each of the tile's ends, it writes the column among those and the running count.
    [MethodImpl(Jit.Hot)]
    private Ends OwnEnds(in Ends ends, int width, int* columns, double* counts, double* room)
    {
        var first = Own(ends[0]);
        var span = Own(ends[width - 1]) - first + 1;
        var consecutive = ends.Scattered == null && span <= Tiling.Leaf;
        var list = ListIn(room);
        for (var j = 0; j < width; j++)
        {
            list[j] = Own(ends[j]);
            counts[j] = list[j];
            columns[j] = consecutive ? list[j] - first : j;
        }

        if (consecutive)
        {
            return new Ends(first, span);
        }

        return ends.Scattered == null
            ? own.Gather(list, width, room)
            : new Ends(0, width, ListIn(ends.Gathered), ends.Gathered);
    }
}
