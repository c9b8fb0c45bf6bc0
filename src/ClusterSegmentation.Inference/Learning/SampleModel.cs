using ClusterSegmentation.Inference.Alleles;
using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference;

/// <summary>What a sample's profiles say together about its noise, its waves and its changes.</summary>
/// <param name="Points">The number of points that it was learnt from; 0 if no profile is usable.</param>
/// <param name="Noise">The noise of single points.</param>
/// <param name="Waves">The noise that neighbours share.</param>
/// <param name="Changes">The prior on changes.</param>
internal sealed record SampleModel(double Points, PointNoise Noise, Waves Waves, ChangePrior Changes)
{
    private const int Rounds = 3;
    private const int WaveBlock = 64;

    private static readonly SampleModel Unknown =
        new(0, new PointNoise(1, 1, 0, null, 0, 0), Waves.Initial, ChangePrior.Initial(1));

    /// <summary>That of a point of typical weight, on the scale of the levels. Null if no profile is usable.</summary>
    public double? NoiseSd => Points == 0 ? null : Noise.SdAt(Noise.CountScale?.Back(Noise.Level) ?? Noise.Level);

    /// <summary>
    /// The root of the variance of 64-point means beyond what independent noise gives them, between the changes.
    /// Null if the sample is too short to tell.
    /// </summary>
    public double? WaveSd =>
        Points < 10 * WaveBlock ? null : NoiseSd * Math.Sqrt((Waves.Ratio(WaveBlock) - 1) / WaveBlock);

    /// <summary>What is learnt about its SNPs; null if it has too few.</summary>
    public AlleleModel? Alleles { get; init; }

    /// <summary>The share of its waves that the other samples of its patient show. It does not travel.</summary>
    public double SharedWaves { get; init; }

    /// <inheritdoc cref="ChangePrior.Allow"/>
    public double AllowedSlow => Changes.Allow(Waves.Slow, SharedWaves);

    /// <summary>Sentences for the user. They do not travel in <see cref="ToNumbers"/>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether a profile's result depends on the rest of its sample.</summary>
    public static bool ShapesResults(SegmenterSettings settings) => settings.Preset == Preset.CopyNumber;

    /// <summary>Learns from a sample. Profiles whose values cannot be segmented are passed over.</summary>
    /// <exception cref="ArgumentException">The settings have no meaning.</exception>
    public static SampleModel Learn(
        IReadOnlyList<ProfileValues> profiles, SegmenterSettings settings, CancellationToken cancellation)
    {
        settings.Validate();
        var usable = profiles.Select(profile => (Scaled: TryScale(profile, settings)!, Given: profile))
            .Where(profile => profile.Scaled is not null).ToList();
        if (usable.Count == 0)
        {
            return Unknown;
        }

        // Profiles under another model than most of the sample will learn from themselves.
        var alike = usable.GroupBy(profile => profile.Scaled.Family.Name)
            .MaxBy(group => group.Sum(profile => profile.Scaled.Values.Length))!.ToList();
        var noise = PointNoise.Measure(alike.ConvertAll(profile => profile.Scaled), settings);
        var drafted = alike.ConvertAll(profile =>
        {
            cancellation.ThrowIfCancellationRequested();
            var prepared = new PreparedProfile(profile.Scaled, noise, settings);
            var snps = profile.Given.SitesUnder(settings) is { } sites ? Snp.AllOf(sites, prepared) : null;
            return (Depth: new Draft(new RunningSums(prepared, noise)), Snps: snps);
        });
        List<string> scales = [.. usable.Select(one => one.Scaled.Scale).Distinct().Order(StringComparer.Ordinal)];
        var mix = $"The sample's noise is measured on a mix of scales: {string.Join(", ", scales)}.";
        var model = Learn(noise, drafted.ConvertAll(profile => profile.Depth), cancellation);
        model = model with { Warnings = scales.Count > 1 ? [mix] : [] };
        return drafted.Exists(profile => profile.Snps is not null)
            ? AlleleLearning.AddTo(model, drafted.ConvertAll(one => (one.Depth, one.Snps ?? [])), cancellation)
            : model;
    }

    /// <summary>Fits the drafts and the model to each other in turn, from a cautious start.</summary>
    public static SampleModel Learn(PointNoise noise, IReadOnlyList<Draft> drafts, CancellationToken cancellation)
    {
        var points = drafts.Sum(draft => (double)draft.Sums.Length);
        var model = new SampleModel(points, noise, Waves.Initial, ChangePrior.Initial(points));
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var draft in drafts)
            {
                cancellation.ThrowIfCancellationRequested();
                draft.Fit(model);
            }

            model = model.FittedTo(drafts);
        }

        return model;
    }

    /// <summary>The inverse of <see cref="ToNumbers"/>.</summary>
    /// <exception cref="ArgumentException">The numbers are not those of a sample.</exception>
    public static SampleModel FromNumbers(ReadOnlySpan<double> numbers) => numbers is
    [
        >= 0 and var points,
        > 0 and var sd, > 0 and var weight, var level, var dispersion, >= 0 and var outliers, >= 0 and var amplified,
        > 0 and var white, >= 0 and var ripple, >= 0 and var slow,
        > 0 and var stepRate, > 0 and var focalRate, > 0 and var usualStep,
        .. var alleles,
    ]
        ? new SampleModel(
            points,
            new PointNoise(sd, weight, level, dispersion > 0 ? dispersion : null, outliers, amplified),
            new Waves(white, ripple, slow),
            new ChangePrior(stepRate, focalRate, usualStep))
        {
            Alleles = alleles.IsEmpty ? null : AlleleModel.FromNumbers(alleles),
        }
        : throw new ArgumentException("These numbers are not a sample's model.", nameof(numbers));

    /// <summary>With the waves and the changes that the drafts show as they stand.</summary>
    public SampleModel FittedTo(IReadOnlyList<Draft> drafts) =>
        this with { Waves = Waves.Fit(drafts), Changes = ChangePrior.Fit(drafts, Points) };

    /// <summary>The form in which the model travels between workers.</summary>
    public double[] ToNumbers() =>
    [
        Points,
        Noise.Sd, Noise.TypicalWeight, Noise.Level, Noise.Dispersion ?? 0, Noise.OutlierShare, Noise.Amplified,
        Waves.White, Waves.Ripple, Waves.Slow,
        Changes.StepRate, Changes.FocalRate, Changes.UsualStep,
        .. Alleles?.ToNumbers() ?? [],
    ];

    /// <inheritdoc cref="Waves.SharesByShell"/>
    public double[] SharesByShell() => (Waves with { Slow = AllowedSlow }).SharesByShell();

    /// <summary>Whether it was learnt from profiles under the same kind of model as this one.</summary>
    public bool Suits(ScaledProfile profile) => Points > 0 && profile.Family.Choice switch
    {
        ModelChoice.Poisson => Noise.Dispersion is double.PositiveInfinity,
        ModelChoice.NegativeBinomial => Noise.Dispersion < double.PositiveInfinity,
        _ => Noise.Dispersion is null,
    };

    private static ScaledProfile? TryScale(ProfileValues profile, SegmenterSettings settings)
    {
        if (!profile.Weights.IsEmpty && profile.Weights.Length != profile.Values.Length)
        {
            return null;
        }

        try
        {
            return ScaledProfile.Of(profile, settings);
        }
        catch (ProfileException)
        {
            return null;
        }
    }
}
