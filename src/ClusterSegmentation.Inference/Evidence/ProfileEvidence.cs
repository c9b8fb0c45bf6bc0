using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A profile's channels under the prior on segmentations, for the recursions in both directions.</summary>
internal sealed unsafe class ProfileEvidence
{
    // In nats. Beyond it, rounding alone invents changes.
    private const double MostRounding = 30;

    /// <param name="places">The length of the grid.</param>
    /// <param name="channels">They have passed their checks, and each has a point.</param>
    /// <param name="options">The prior on segmentations.</param>
    /// <param name="builder">The memory and the kernel.</param>
    public ProfileEvidence(
        int places, IReadOnlyList<Channel> channels, InferenceOptions options, EvidenceBuilder builder)
    {
        var grid = new Grid(places);
        Channels = [.. channels.Select(channel => Prepare(channel, grid, builder))];
        PointTerms = Channels.Sum(channel => channel.PointTerms);
        RoundingError = LogSpace.Epsilon * Channels.Sum(channel => channel.Magnitude);
        if (!double.IsFinite(PointTerms) || !(RoundingError < MostRounding))
        {
            throw ProfileException.LostToRounding();
        }

        // In the tiles on the diagonal, an end lies up to a block before a start.
        var terms = LengthTable(-Tiling.Block, grid.Capacity, builder.Arena);
        for (var length = 1; options.Prior == SegmentationPrior.Homogeneous && length < grid.Capacity; length++)
        {
            terms[length] = -Math.Log(length);
        }

        foreach (var channel in Channels)
        {
            channel.Forward.AddLengthTerms(terms, grid.Capacity);
        }

        var focal = new FocalFactors(options.FocalEvents);
        var favoured = new BoundaryFactors(options.FavouredBoundaries, grid);
        ChannelEvidence[] forward = [.. Channels.Select(channel => channel.Forward)];
        ChannelEvidence[] backward = [.. Channels.Select(channel => channel.Backward)];
        Forward = new SegmentEvidence(grid, forward, terms, Pools(channels, forward, grid, builder))
        {
            Focal = focal,
            Favoured = favoured,
        };
        Backward = new SegmentEvidence(grid.Reversed(), backward, terms, Pools(channels, backward, grid, builder))
        {
            Focal = focal.Reversed(grid),
            Favoured = favoured.Reversed(grid),
        };
    }

    public IReadOnlyList<PreparedChannel> Channels { get; }

    /// <summary>The evidence from the first place.</summary>
    public SegmentEvidence Forward { get; }

    /// <summary>The evidence from the last place.</summary>
    public SegmentEvidence Backward { get; }

    /// <summary>What log f leaves out, summed over the profile.</summary>
    public double PointTerms { get; }

    public double RoundingError { get; }

    /// <summary>The length of the grid.</summary>
    public int Places => Forward.Grid.Places;

    /// <summary>Writes log f(i, end) for consecutive starts i. The target needs a block of spare room.</summary>
    public void LogFTo(int end, Stretch starts, double* target)
    {
        var grid = Forward.Grid;
        Backward.LogF(grid.Mirror(end), new Stretch(grid.Mirror(starts.To - 1), grid.Mirror(starts.From) + 1), target);
        new Span<double>(target, starts.Length).Reverse();
    }

    private static PreparedChannel Prepare(Channel channel, Grid grid, EvidenceBuilder builder)
    {
        var full = channel.Model.Prepare(channel.Values.Span, channel.Weights.Span, channel.Shares.Span, builder);
        if (channel.IsFull(grid.Places))
        {
            return full;
        }

        // A block of places may hold all the points, so an own end may lie that far before an own start.
        var own = full.Forward.Sums.Grid;
        var terms = LengthTable(-own.Capacity, own.Capacity, builder.Arena);
        full.Forward.AddLengthTerms(terms, own.Capacity);
        var forward = builder.Arena.TakeIntegers(grid.Capacity);
        var backward = builder.Arena.TakeIntegers(grid.Capacity);
        for (var b = 0; b < grid.Capacity; b++)
        {
            forward[b] = channel.PointsBefore(b, atLeast: b == 0 ? 0 : forward[b - 1]);
        }

        for (var b = 0; b < grid.Capacity; b++)
        {
            backward[b] = own.Mirror(forward[Math.Max(0, grid.Mirror(b))]);
        }

        return full with
        {
            Forward = builder.Kernel.BindSparse(new(own, [full.Forward], terms, []), forward),
            Backward = builder.Kernel.BindSparse(new(own.Reversed(), [full.Backward], terms, []), backward),
        };
    }

    // Zeros, to be indexed by the lengths from one, which is negative, up to another.
    private static double* LengthTable(int from, int to, Arena arena)
    {
        var table = arena.Take(to - from);
        new Span<double>(table, to - from).Clear();
        return table - from;
    }

    private ChannelPool[] Pools(
        IReadOnlyList<Channel> channels, ChannelEvidence[] evidence, Grid grid, EvidenceBuilder builder)
    {
        List<KnownVariance> known = [];
        foreach (var (c, channel) in channels.Index())
        {
            if (channel.Model is GaussianMeanModel model)
            {
                known.Add(new KnownVariance(c, model, Channels[c], evidence[c], grid, builder.Arena));
            }
        }

        return ChannelPool.Of(known, builder.Kernel);
    }
}
