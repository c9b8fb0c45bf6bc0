using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>The draft of one sample's profile, on which its depth and its alleles agree.</summary>
/// <param name="depth">The track with a point at each place.</param>
/// <param name="alleles">Null if there is no SNP.</param>
internal sealed class ProfileDraft(Track depth, Track? alleles) : JointDraft
{
    private Dictionary<int, double> favoured = [];
    private double priceInPosterior;

    public Track Depth { get; private set; } = depth;

    public Track[] Tracks => alleles is null ? [Depth] : [Depth, alleles];

    /// <summary>In order, with both ends of the profile.</summary>
    public List<int> Boundaries { get; private set; } = [];

    /// <summary>Where the patient's other samples make a change likelier.</summary>
    public FavouredBoundary[] Favoured => [.. favoured.Select(one => new FavouredBoundary(one.Key, one.Value))];

    /// <summary>Whether more than its own depth has shaped it.</summary>
    public bool IsJoint { get; private set; } = alleles is not null;

    public override int Length => Depth.Draft.Sums.Length;

    public override double Price { get; } = Math.Min(depth.Price, alleles?.Price ?? depth.Price);

    public override int Channels => Tracks.Length;

    public void Fit()
    {
        if (alleles is null)
        {
            Boundaries = [0, .. Depth.FitAlone(), Length];
        }
        else
        {
            Hold(Search([.. Depth.FitAlone(), .. alleles.FitAlone()]));
        }
    }

    /// <summary>From now on, allows for the waves that the patient's other samples share.</summary>
    public void AllowSharedWaves(double share)
    {
        Depth = new Track(Depth.Draft, Depth.Model with { SharedWaves = share });
        Depth.Hold(Boundaries);
    }

    /// <summary>Keeps the best of the boundaries offered and of those that the prior now favours.</summary>
    /// <param name="offered">Boundaries, in any order.</param>
    /// <param name="logFactors">By boundary, the log of the factor on the posterior's prior.</param>
    /// <param name="price">Minus the log of the odds that those factors multiply.</param>
    public void Refit(IEnumerable<int> offered, Dictionary<int, double> logFactors, double price)
    {
        priceInPosterior = price;
        favoured = logFactors;
        IsJoint = true;
        Hold(Eliminate(offered.Concat(logFactors.Keys)));
    }

    public void Flatten() => Hold([0, Length]);

    // A favoured boundary has the same odds here as it will have in the posterior.
    public override double LogPriorFactor(int boundary) =>
        favoured.TryGetValue(boundary, out var logFactor) ? logFactor + Price - priceInPosterior : 0;

    public Verdict Judge(ReadOnlySpan<Stretch> pieces) => Depth.Judge(pieces).With(alleles?.Judge(pieces) ?? default);

    public override double Evidence(ReadOnlySpan<Stretch> pieces) => Judge(pieces).Evidence;

    // A short piece is a focal event of the sample's own or lies between two changes of its patient. Each reason
    // makes up for the price of both edges, so only the stronger counts.
    public override double LogFocalFactor(Stretch before, Stretch middle, Stretch after)
    {
        var own = Depth.LogFocalFactor(before, middle, after);
        return own == 0
            ? 0
            : Math.Max(0, own - favoured.GetValueOrDefault(middle.From) - favoured.GetValueOrDefault(middle.To));
    }

    public override double SquaredContrast(int start, int middle, int end) =>
        Depth.SquaredContrast(start, middle, end) + (alleles?.SquaredContrast(start, middle, end) ?? 0);

    private void Hold(List<int> boundaries)
    {
        if (!boundaries.SequenceEqual(Boundaries))
        {
            Boundaries = boundaries;
            Array.ForEach(Tracks, track => track.Hold(boundaries));
        }
    }
}
