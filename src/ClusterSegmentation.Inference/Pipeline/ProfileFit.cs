using ClusterSegmentation.Inference.Alleles;
using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference;

/// <summary>One profile on its way from raw values to a result: prepared and drafted, solved, and reported.</summary>
internal sealed class ProfileFit
{
    // The block whose variance ratio a result states. A change is located by about so many points on each side.
    private const int StatedBlock = 4;

    private readonly SegmenterSettings settings;
    private readonly ScaledProfile scaled;
    private readonly PointNoise noise;
    private readonly PreparedProfile profile;
    private readonly AlleleProfile? alleles;
    private readonly List<string> warnings = [];

    /// <param name="values">The profile.</param>
    /// <param name="sample">The model of its sample, or null to learn from the profile alone.</param>
    /// <param name="settings">They are valid.</param>
    /// <param name="cancellation">Stops the learning.</param>
    /// <exception cref="ProfileException">The profile cannot be segmented as it is.</exception>
    public ProfileFit(
        ProfileValues values, SampleModel? sample, SegmenterSettings settings, CancellationToken cancellation)
    {
        this.settings = settings;
        var robust = SampleModel.ShapesResults(settings);
        scaled = ScaledProfile.Of(values, settings);
        var sites = values.SitesUnder(settings);
        if (sites is not null && sample?.Suits(scaled) != true)
        {
            sample = SampleModel.Learn([values], settings, cancellation);
            warnings.AddRange(sample.Warnings);
        }

        sample = robust && sample?.Suits(scaled) == true ? sample : null;
        noise = sample?.Noise ?? PointNoise.Measure([scaled], settings);
        profile = new PreparedProfile(scaled, noise, settings);
        if (!robust)
        {
            return;
        }

        var draft = new Draft(new RunningSums(profile, noise));
        sample ??= SampleModel.Learn(noise, [draft], cancellation);
        warnings.AddRange(Warnings(scaled, profile.NoiseSd));
        if (sites is not null && sample.Alleles is { } model)
        {
            alleles = new AlleleProfile(Snp.AllOf(sites, profile), Points, model);
        }

        Draft = new ProfileDraft(new Track(draft, sample), alleles?.Track);
        Draft.Fit();
    }

    /// <summary>Null for the plain model.</summary>
    public ProfileDraft? Draft { get; }

    private int Points => profile.Values.Length;

    /// <param name="amend">Applied to the posterior before its segments are merged and measured.</param>
    /// <param name="cancellation">Stops the computation.</param>
    /// <exception cref="ProfileException">The profile cannot be segmented as it is.</exception>
    public ProfileResult Solve(Func<Posterior, Posterior> amend, CancellationToken cancellation)
    {
        var sample = Draft?.Depth.Model;
        var robust = sample is not null;
        var joint = Draft is { IsJoint: true } ? Draft.Depth.Draft : null;
        var estimator = new PriorEstimator(profile, sample, settings, joint);
        var varianceRatio = settings.VarianceRatio ?? (robust ? noise.Overdispersion : 1);
        var model = scaled.Family.Estimate(estimator) with { Power = 1 / varianceRatio };
        var depth = new Channel(model, profile.Values, profile.Weights);
        Channel[] channels = alleles?.Channel(1 / (settings.VarianceRatio ?? 1)) is { } snps ? [depth, snps] : [depth];
        var options = settings.Inference with
        {
            LocalIntervals = robust,
            TightCeiling = robust,
            FavouredBoundaries = Draft?.Favoured ?? [],
        };

        // A ratio that the user gives stands in for all that is learnt about correlated and uneven noise.
        var wavy = Draft is not null && settings.VarianceRatio is null ? new WavyPosterior(Draft, channels) : null;
        var posterior = amend(
            wavy?.Solve(options, cancellation)
            ?? ExactPosterior.Compute(channels, Points, options, cancellation).Posterior);

        Segment Merged(int start, int end) => Segment.Of(
            start, end, wavy?.LevelOf(start, end) ?? depth.LevelOf(start, end), options.Credibility, null);
        var minStep = settings.MinStep ?? 0;
        var segments = StepMerger.Merge(posterior.Segments, minStep * profile.NoiseSd, Step, Merged);
        var starts = segments.Select(segment => segment.FirstIndex).ToHashSet();
        return new ProfileResult
        {
            Posterior = posterior,
            Segments = segments,
            ChangePoints = [.. posterior.ChangePoints.Where(change => starts.Contains(change.Index))],
            Alleles = alleles?.Summarise(segments, options.Credibility),
            Scale = scaled.Scale,
            Model = scaled.Family.Name,
            Hyperparameters = estimator.Used,
            NoiseSd = profile.NoiseSd,
            VarianceRatio = varianceRatio * (wavy is null ? 1 : sample!.Waves.Ratio(StatedBlock)),
            MinStep = minStep,
            ClippedPoints = profile.Clipped,
            FlooredPoints = scaled.Floored,
            Warnings = [.. warnings, .. posterior.Warnings],
        };
    }

    // On the scale of the levels. A step in the alleles counts as one of as many sd in the depth.
    private double Step(Segment left, Segment right) => Math.Max(
        Math.Abs(right.Level.Mean - left.Level.Mean), (alleles?.Step(left, right) ?? 0) * profile.NoiseSd);

    private static IEnumerable<string> Warnings(ScaledProfile profile, double noiseSd)
    {
        if (profile.RawCounts)
        {
            yield return "GC bias and mappability are not corrected in raw counts, so some segments may reflect them.";
        }

        if (!profile.Family.TakesCounts && noiseSd > PointNoise.High)
        {
            yield return $"The profile is very noisy (noise sd {noiseSd:G3}), "
                + $"so short or small changes will be missed. {Remedies.UseLinearScale}";
        }
    }
}
