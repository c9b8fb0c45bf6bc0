using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>A sample's profiles as they are to be segmented, and what was done to them.</summary>
internal sealed record CorrectedSample(
    IReadOnlyList<ProfileRecord> Profiles, CorrectionRecord Record, IReadOnlyList<string> Warnings);

/// <summary>A sample's matched normal.</summary>
/// <param name="Name">Null if its depths stand in the sample's own rows.</param>
/// <param name="Profiles">Its depths.</param>
internal sealed record MatchedNormal(string? Name, IReadOnlyList<ProfileRecord> Profiles)
{
    public string Title => Name is null ? "its normal" : $"its normal {MessageText.Quote(Name)}";

    /// <summary>The normal whose depths stand beside a sample's, or null.</summary>
    public static MatchedNormal? Within(IEnumerable<ProfileRecord> profiles)
    {
        static ProfileRecord OfNormal(ProfileRecord profile) => profile with
        {
            Values = Array.ConvertAll(profile.Extras[ColumnRole.NormalDepth].ToArray(), d => double.IsNaN(d) ? 0 : d),
            Weights = default,
        };

        var paired = profiles.Where(profile => !profile.Extras[ColumnRole.NormalDepth].IsEmpty).ToList();
        return paired.Count == 0 ? null : new MatchedNormal(null, paired.ConvertAll(OfNormal));
    }
}

/// <summary>Takes one sample from raw depth to log2 ratios, as far as there is anything to correct it by.</summary>
/// <param name="sources">What the run has.</param>
/// <param name="cancel">Stops the work.</param>
internal sealed class Corrector(CorrectionSources sources, CancellationToken cancel)
{
    /// <summary>The logarithm of fewer reads is biased, even with half a read added.</summary>
    private const double FewestReads = 4;

    private readonly List<string> warnings = [];
    private readonly List<string> steps = [];

    /// <param name="profiles">The sample's. Those that cannot be segmented come back as they are.</param>
    /// <param name="normal">Null without one.</param>
    /// <param name="sex">What the sheet says.</param>
    /// <exception cref="ProfileException">It does not fit what it is to be corrected by.</exception>
    public CorrectedSample Correct(IReadOnlyList<ProfileRecord> profiles, MatchedNormal? normal, Sex sex)
    {
        var usable = BinValues.Usable(profiles);
        var isAsked = normal is not null || sources.IsExplicit;
        if (usable.Count == 0 || !(isAsked || (BinValues.IsOneKind(usable) && MayNeedCorrection(usable))))
        {
            return new CorrectedSample(profiles, new CorrectionRecord { Sex = sex }, []);
        }

        var sample = sources.Annotate(BinValues.Of(usable), warnings);
        var bins = sample.Bins;
        var isUneven = sample.Kind == ValueKind.Count && bins.HasUnequalWidths();
        var hasBias = (bins.Gc ?? bins.Mappability) is not null || bins.ClassNames.Count > 1 || isUneven;
        var isSparse = sample.Kind == ValueKind.Count && MostlyBelow(sample, Math.Log2(FewestReads));
        if (isSparse && (isAsked || hasBias))
        {
            warnings.Add(
                $"Most of its bins have under {FewestReads} reads, so "
                + (isAsked ? "its levels are drawn toward neutral" : "it is not corrected")
                + ". Count the reads in wider bins.");
        }

        var (changed, record) = isAsked || (hasBias && !isSparse) ? Rescale(sample, normal, sex)
            : isSparse ? (usable, new CorrectionRecord { Sex = sex })
            : NoteSex(sample, sex);
        var byKey = changed.ToDictionary(profile => profile.Key);
        return new CorrectedSample(
            [.. profiles.Select(profile => byKey.GetValueOrDefault(profile.Key, profile))],
            record with { Steps = steps, Normal = normal?.Name, Masked = changed.Sum(p => (long)p.Masked) },
            warnings);
    }

    /// <summary>Spares the commonest input, plain log ratios of autosomes, a copy of its points.</summary>
    private static bool MayNeedCorrection(List<ProfileRecord> usable)
    {
        var kindOf = ChromosomeKinds.Among([.. usable.Select(profile => profile.Key.Chromosome)]);
        return usable.Exists(profile => profile.Kind == ValueKind.Count
            || kindOf(profile.Key.Chromosome) is ChromosomeKind.X or ChromosomeKind.Y
            || !profile.Extras.Classes.IsEmpty
            || !profile.Extras[ColumnRole.Gc].IsEmpty
            || !profile.Extras[ColumnRole.Mappability].IsEmpty);
    }

    /// <summary>Among the bins that have any read, since a genome's gaps have none.</summary>
    private static bool MostlyBelow(BinValues counts, double limit) =>
        !(counts.Median(Bins.Spread(counts.Bins.Stretches).Where(bin => counts.Logs[bin] > 0)) >= limit);

    /// <summary>The values stay as they are, and calls on a man's X and Y are made against one copy.</summary>
    private (List<ProfileRecord>, CorrectionRecord) NoteSex(BinValues sample, Sex given)
    {
        var depths = SexChromosomes.Of(sample);
        var (sex, shifts) = SexOf(depths, sample.IsDepth, given);
        var kinds = sample.Bins.Stretches.ToDictionary(stretch => stretch.Chromosome, stretch => stretch.Kind);
        ProfileRecord Note(ProfileRecord profile) => (kinds[profile.Key.Chromosome], shifts) switch
        {
            (ChromosomeKind.X or ChromosomeKind.Y, Sex.Male) => profile with { BaselineShift = -1 },
            (ChromosomeKind.Y, Sex.Female) => CorrectedProfiles.Keep(profile, []),
            _ => profile,
        };

        List<ProfileRecord> noted = [.. sample.Profiles.Select(Note)];
        Add("sex", noted.Exists(profile => profile.BaselineShift != 0 || profile.Masked > 0));
        return (noted, new CorrectionRecord { Sex = sex });
    }

    private (List<ProfileRecord>, CorrectionRecord) Rescale(BinValues sample, MatchedNormal? normal, Sex given)
    {
        var before = sample.NeighbourNoise();
        var isDepth = sample.IsDepth || normal is not null || sources.Panel is not null;
        var divider = normal is null ? default((string, BinValues)?) : Normal(normal);
        var flattened = new Flattening(sample, sources, divider, isDepth, cancel);
        sample = flattened.Sample;
        var bins = sample.Bins;
        Add("width", sample.Kind == ValueKind.Count && bins.HasUnequalWidths());
        Add("gc", bins.Gc is not null);
        Add("mappability", bins.Mappability is not null);
        Add("bin_class", bins.ClassNames.Count > 1);
        Add("normal", normal is not null);
        Add("reference", sources.Panel is not null);
        if (sample.IsDepth && bins.Gc is null && sources.Gc.IsOn && normal is null && sources.Panel is null)
        {
            warnings.Add("GC bias is not corrected, so some segments may reflect it. Give --gc or --genome.");
        }

        Sex sex;
        if (normal is null)
        {
            (sex, var shifts) = SexOf(SexChromosomes.Of(sample), isDepth, given);
            SexChromosomes.Level(sample, shifts);
            Add("sex", bins.On(ChromosomeKind.Y).Any() ? shifts != Sex.Unknown : shifts == Sex.Male);
        }
        else
        {
            // The ratio to the normal is already that to its copies of X and Y.
            sex = given == Sex.Unknown ? SexOf(normal) : given;
            sample.Shift(bins.On(ChromosomeKind.Y), sex == Sex.Female ? double.NaN : 0);
        }

        var record = new CorrectionRecord { Sex = sex, NoiseBefore = before, GcCurves = flattened.GcCurves };
        return (CorrectedProfiles.Of(sample, flattened.Variances, flattened.HasUnevenNoise), record);
    }

    private static (string Title, BinValues Values) Normal(MatchedNormal normal) =>
        BinValues.Usable(normal.Profiles) is { Count: > 0 } usable
            ? (normal.Title, BinValues.Of(usable))
            : throw new ProfileException(
                $"There are no usable points in {normal.Title}. "
                + (normal.Profiles.Select(profile => profile.Error).OfType<string>().FirstOrDefault()
                    ?? "Check that its values are depths."));

    private Sex SexOf(MatchedNormal normal)
    {
        var values = sources.Annotate(Normal(normal).Values, warnings: []);
        var isDepth = values.IsDepth || sources.Panel is not null;
        return isDepth && values.Bins.On(ChromosomeKind.X).Any()
            ? SexChromosomes.Of(new Flattening(values, sources, null, isDepth, cancel).Sample).Infer(isNormal: true)
            : Sex.Unknown;
    }

    /// <summary>
    /// The sample's sex, and the sex for which its values must be levelled. A ratio may have had a divisor of either.
    /// </summary>
    private (Sex Sex, Sex Shifts) SexOf(SexChromosomes depths, bool isDepth, Sex given)
    {
        if (isDepth)
        {
            warnings.AddRange(depths.Doubt(given) is { } doubt ? [doubt] : []);
            var sex = given == Sex.Unknown ? depths.Infer(isNormal: false) : given;
            return (sex, sex);
        }

        if (given == Sex.Unknown && depths.HasOneX)
        {
            warnings.Add("Its X lies about one copy below the autosomes. If it is male, say so in --sample-sheet.");
        }

        return (given, given == Sex.Male && !(depths.X < -0.5) ? Sex.Unknown : given);
    }

    private void Add(string step, bool isTaken) => steps.AddRange(isTaken ? [step] : []);
}
