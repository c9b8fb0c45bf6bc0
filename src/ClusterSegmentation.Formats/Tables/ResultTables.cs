using System.Text.Json.Nodes;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>How much of the posterior a run stores.</summary>
internal enum PosteriorDetail
{
    Points,
    Full,
    None,
}

/// <summary>
/// The tables of a result folder, and what goes into each column. Users' scripts read them, so columns are only ever
/// added, at the end, and adding one raises <see cref="Versions.Tables"/>.
/// </summary>
internal static class ResultTables
{
    /// <summary>What stands between the sentences of a <c>warnings</c> column.</summary>
    public const string WarningSeparator = " | ";

    /// <summary>The status of a profile whose every bin is masked.</summary>
    public const string Masked = "masked";

    public const string ResultsVersionColumn = "results_version";

    public static TableSchema<ProfileRecord> Profiles { get; } =
        new TableBuilder<ProfileRecord, ProfileRecord>("profiles", profile => [profile])
            .Text("status", p => p.Result is not null ? "ok" : p.IsMasked ? Masked : "failed", optional: false)
            .Text("error", p => p.Error)
            .Text("warnings", p => Sentences(p.Result?.Warnings))
            .Required("n_points", p => p.PointCount)
            .Required("n_dropped", p => p.Dropped)
            .Text("scale", p => p.Result?.Scale)
            .Text("model", p => p.Result?.Model)
            .Text("hyperparameters", p => p.Result is { } result ? Json(result.Hyperparameters) : null)
            .Optional("noise_sd", p => p.Result?.NoiseSd)
            .Optional("max_segments", p => p.Result?.Posterior.MaxSegments)
            .Optional("selected_k", p => p.Result?.Posterior.SelectedK)
            .Optional("n_segments", p => p.Result?.Segments.Count)
            .Optional("k_icl", p => p.Result?.Posterior.KIcl)
            .Optional("k_bic", p => p.Result?.Posterior.KBic)
            .Optional("k_bic_m", p => p.Result?.Posterior.KBicM)
            .Optional("probability_no_change", p => p.Result?.Posterior.ProbabilityNoChange)
            .Text("engine", p => p.Result?.Posterior.Engine)
            .Optional("seconds", p => p.Seconds)
            .Text("worker", p => p.Worker)
            .Optional("variance_ratio", p => p.Result?.VarianceRatio)
            .Optional("n_clipped", p => p.Result?.ClippedPoints)
            .Optional("n_floored", p => p.Result?.FlooredPoints)
            .Text("kernel", p => p.Result?.Posterior.Kernel)
            .Optional("numerical_error", p => p.Result?.Posterior.NumericalError)
            .Text("input_scale", p => p.Kind == ValueKind.Unknown ? null : p.Kind.ToString().ToLowerInvariant())
            .Optional("min_step", p => p.Result?.MinStep)
            .SinceFirstRelease()
            .Text(ResultsVersionColumn, _ => Versions.Results)
            .Optional("n_masked", p => (int?)p.Masked)
            .Optional("corrected", p => (bool?)!p.Corrected.IsEmpty)
            .Optional("baseline_shift", p => (double?)p.BaselineShift)
            .Build();

    public static TableSchema<ProfileRecord> Models { get; } =
        Table("models", (_, result) => result.Posterior.Models.Select(score => new { score, result.Posterior }))
            .Required("k", m => m.score.K)
            .Optional("bic", m => m.score.Bic)
            .Optional("entropy", m => m.score.Entropy)
            .Optional("icl", m => m.score.Icl)
            .Optional("bic_m", m => m.score.BicM)
            .Optional("probability", m => m.score.Probability)
            .Required("selected", m => m.score.K == m.Posterior.SelectedK)
            .Build();

    public static TableSchema<ProfileRecord> Segments { get; } =
        Table("segments", (profile, result) => result.Segments.Select((segment, i) => new
        {
            profile,
            segment,
            minor = result.Alleles?.Segments[i],
        }))
            .Required("first_index", s => s.segment.FirstIndex)
            .Required("last_index", s => s.segment.LastIndex)
            .Required("start", s => s.profile.StartOf(s.segment.FirstIndex))
            .Required("end", s => s.profile.EndOf(s.segment.LastIndex))
            .Required("n_points", s => s.segment.LastIndex - s.segment.FirstIndex + 1)
            .Required("mean", s => s.segment.Level.Mean)
            .Required("mean_lower", s => s.segment.Level.Lower)
            .Required("mean_upper", s => s.segment.Level.Upper)
            .Optional("probability", s => s.segment.Probability)
            .SinceFirstRelease()
            .Optional("level_location", s => Stated(s.segment.Distribution.Location))
            .Optional("level_scale", s => Stated(s.segment.Distribution.Scale))
            .Optional("level_shape", s => Stated(s.segment.Distribution.Shape))
            .Optional("level_second_shape", s => Stated(s.segment.Distribution.SecondShape))
            .Text("level_distribution", s => LevelFamilies.NameOf(s.segment.Distribution.Family))
            .Optional("n_snps", s => s.profile.Result!.Alleles is null ? default(int?) : s.minor?.Snps ?? 0)
            .Optional("minor_fraction", s => s.minor?.Estimate)
            .Optional("minor_fraction_lower", s => s.minor?.Lower)
            .Optional("minor_fraction_upper", s => s.minor?.Upper)
            .Optional("allele_spread", s => s.minor?.Likelihood.Spread)
            .Optional("allele_spread_sd", s => s.minor?.Likelihood.Sd)
            .Optional("allele_spread_floor", s => s.minor?.Likelihood.Floor)
            .Build();

    public static TableSchema<ProfileRecord> ChangePoints { get; } =
        Table("change_points", (profile, result) => result.ChangePoints.Select((change, i) => new
        {
            profile,
            change,
            step = result.Segments[i + 1].Level.Mean - result.Segments[i].Level.Mean,
        }))
            .Required("number", c => c.change.Number)
            .Required("index", c => c.change.Index)
            .Required("position", c => c.profile.StartOf(c.change.Index))
            .Required("step", c => c.step)
            .Required("probability", c => c.change.Probability)
            .Required("ci_first_index", c => c.change.Interval.FirstIndex)
            .Required("ci_last_index", c => c.change.Interval.LastIndex)
            .Required("ci_start", c => EarliestBase(c.profile, c.change))
            .Required("ci_end", c => c.profile.StartOf(c.change.Interval.LastIndex))
            .Required("ci_mass", c => c.change.Interval.Mass)
            .SinceFirstRelease()
            .Optional("existence", c => (double?)c.change.Existence)
            .Build();

    public static TableSchema<ProfileRecord> Posteriors { get; } =
        Table("posteriors", (profile, result) => new[] { new { profile, result.Posterior } })
            .ForEachPoint<int>("index", p => Enumerable.Range(1, p.profile.Values.Length).ToArray())
            .ForEachPoint("start", p => p.profile.Starts)
            .ForEachPoint("end", p => p.profile.Ends)
            .ForEachPoint("value", p => p.profile.Values)
            .ForEachPoint("change_probability", p => p.Posterior.ChangeProbability)
            .ForEachPoint("posterior_mean", p => p.Posterior.PosteriorMean)
            .ForEachPoint("weight", p => p.profile.Weights, points: p => p.profile.Values.Length)
            .SinceFirstRelease()
            .ForEachPoint("corrected", p => p.profile.Corrected, points: p => p.profile.Values.Length)
            .ForSomePoints("baf", p => AlleleFractions(p.profile), points: p => p.profile.Values.Length)
            .Build();

    public static TableSchema<ProfileRecord> ChangePointPosteriors { get; } =
        Table("change_point_posteriors", (profile, result) =>
                from change in result.ChangePoints
                from place in change.Location
                select new Location(change.Number, place.Index, profile.StartOf(place.Index), place.Probability))
            .Required("number", l => l.Number)
            .Required("index", l => l.Index)
            .Required("position", l => l.Position)
            .Required("probability", l => l.Probability)
            .Build();

    public static TableSchema<ProfileRecord> SegmentPosteriors { get; } =
        Table("segment_posteriors", (_, result) => result.Posterior.SegmentPosteriors)
            .Required("first_index", s => s.FirstIndex)
            .Required("last_index", s => s.LastIndex)
            .Required("probability", s => s.Probability)
            .Build();

    public static TableSchema<SampleRecord> Samples { get; } =
        new TableBuilder<SampleRecord, SampleRecord>("samples", sample => [sample])
            .Required("n_points", s => s.Points)
            .Optional("noise_sd", s => s.NoiseSd)
            .Optional("wave_sd", s => s.WaveSd)
            .Optional("baseline", s => s.Baseline)
            .Required("n_segments", s => s.Segments)
            .Text("corrections", s => Sentences(s.Correction.Steps))
            .Text("warnings", s => Sentences(s.Warnings))
            .Optional("noise_sd_before", s => s.Correction.NoiseBefore)
            .Optional("n_masked", s => (long?)s.Correction.Masked)
            .Text("sex", s => s.Correction.SexName)
            .Text("normal", s => s.Correction.Normal)
            .Text("gc_curves", s => GcCurve.ToJson(s.Correction.GcCurves))
            .Build(isAboutSamples: true);

    public static IReadOnlyList<TableSchema> All { get; } = For(PosteriorDetail.Full);

    /// <summary>The tables that a run writes, <see cref="Profiles"/> first.</summary>
    public static IReadOnlyList<TableSchema> For(PosteriorDetail detail) => [.. OfProfiles(detail), Samples];

    /// <summary>Those of them whose rows belong to profiles.</summary>
    public static IReadOnlyList<TableSchema<ProfileRecord>> OfProfiles(PosteriorDetail detail) => detail switch
    {
        PosteriorDetail.None => [Profiles, Models, Segments, ChangePoints],
        PosteriorDetail.Points => [.. OfProfiles(PosteriorDetail.None), Posteriors, ChangePointPosteriors],
        _ => [.. OfProfiles(PosteriorDetail.Points), SegmentPosteriors],
    };

    /// <summary>A table in which a failed profile has no rows.</summary>
    private static TableBuilder<ProfileRecord, TRow> Table<TRow>(
        string name, Func<ProfileRecord, ProfileResult, IEnumerable<TRow>> rowsOf) =>
        new(name, profile => profile.Result is { } result ? rowsOf(profile, result) : []);

    /// <summary>
    /// The break lies in the gap before a point. Where bins overlap or positions repeat there is none.
    /// </summary>
    private static long EarliestBase(ProfileRecord profile, ChangePoint change) =>
        Math.Min(profile.EndOf(change.Interval.FirstIndex - 1) + 1, profile.StartOf(change.Index));

    /// <summary>
    /// Of several SNPs at a point the first stands for all, since their mean would hide an imbalance.
    /// </summary>
    private static IEnumerable<(int Point, double Baf)> AlleleFractions(ProfileRecord profile) =>
        profile is { Result.Alleles: { } used, Sites: { } sites }
            ? Enumerable.Range(0, used.Sites.Length)
                .Select(snp => (Point: sites.Points.Span[used.Sites.Span[snp]], used.Baf.Span[snp]))
                .DistinctBy(snp => snp.Point)
            : [];

    private static double? Stated(double parameter) => double.IsNaN(parameter) ? null : parameter;

    private static string? Sentences(IReadOnlyList<string>? sentences) =>
        sentences is { Count: > 0 } ? string.Join(WarningSeparator, sentences) : null;

    private static string Json(IReadOnlyDictionary<string, double> values)
    {
        var json = new JsonObject();
        foreach (var (name, value) in values)
        {
            json[name] = double.IsFinite(value) ? value : null;
        }

        return json.ToJsonString();
    }

    private sealed record Location(int Number, int Index, long Position, double Probability);
}
