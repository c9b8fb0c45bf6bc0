using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>A row of <c>profiles</c>. A failed profile has zeros, NaN and empty text for its results.</summary>
internal sealed record ProfileRow
{
    public required ProfileKey Key { get; init; }

    /// <summary>The name of the file that holds this row.</summary>
    public required string File { get; init; }

    public required bool Ok { get; init; }

    /// <summary>Whether all its bins are masked. It then has no results, and has not failed.</summary>
    public bool IsMasked { get; init; }

    public bool Failed => !Ok && !IsMasked;

    /// <summary>Whether <c>posteriors.corrected</c> was segmented.</summary>
    public bool IsCorrected { get; init; }

    /// <inheritdoc cref="ProfileRecord.BaselineShift"/>
    public double BaselineShift { get; init; }

    /// <summary>Equal for a sample's profiles that share a baseline.</summary>
    public (bool IsLinear, bool IsCorrected) Footing => (IsLinear, IsCorrected);

    public required string? Error { get; init; }

    public required string? Warnings { get; init; }

    public required int Points { get; init; }

    public required long Dropped { get; init; }

    public required string Scale { get; init; }

    /// <summary><c>log2</c>, <c>linear</c> or <c>count</c>; null if the source does not say.</summary>
    public required string? InputScale { get; init; }

    public required string Model { get; init; }

    /// <summary>A JSON object.</summary>
    public required string? Hyperparameters { get; init; }

    public required double NoiseSd { get; init; }

    public required double VarianceRatio { get; init; }

    public required int MaxSegments { get; init; }

    public required int SelectedK { get; init; }

    public required int SegmentCount { get; init; }

    public required int? KIcl { get; init; }

    public required int? KBic { get; init; }

    public required int? KBicM { get; init; }

    public required double ProbabilityNoChange { get; init; }

    public required double Seconds { get; init; }

    public bool IsCount => Scale == "count";

    /// <summary>Whether levels are counts, depths or ratios, and not their logarithms.</summary>
    public bool IsLinear => IsCount || (Scale == "as-given" && InputScale is "linear" or "count");

    /// <summary>A level that is so many doublings higher.</summary>
    public double Raise(double level, double log2) => IsLinear ? level * double.Exp2(log2) : level + log2;

    public static ProfileRow From(StoredRows rows, string file)
    {
        int? Whole(string column) => rows.Integers(column)[0] is var value and not Column.NullInteger ? (int)value : null;

        return new ProfileRow
        {
            Key = rows.Key,
            File = file,
            Ok = rows.Texts("status")[0] == "ok",
            IsMasked = rows.Texts("status")[0] == ResultTables.Masked,
            IsCorrected = rows.Integers("corrected")[0] == 1,
            BaselineShift = rows.Reals("baseline_shift")[0] is var shift and not double.NaN ? shift : 0,
            Error = rows.Texts("error")[0],
            Warnings = rows.Texts("warnings")[0],
            Points = Whole("n_points") ?? 0,
            Dropped = Math.Max(0, rows.Integers("n_dropped")[0]),
            Scale = rows.Texts("scale")[0] ?? "",
            InputScale = rows.Texts("input_scale")[0],
            Model = rows.Texts("model")[0] ?? "",
            Hyperparameters = rows.Texts("hyperparameters")[0],
            NoiseSd = rows.Reals("noise_sd")[0],
            VarianceRatio = rows.Reals("variance_ratio")[0],
            MaxSegments = Whole("max_segments") ?? 0,
            SelectedK = Whole("selected_k") ?? 0,
            SegmentCount = Whole("n_segments") ?? 0,
            KIcl = Whole("k_icl"),
            KBic = Whole("k_bic"),
            KBicM = Whole("k_bic_m"),
            ProbabilityNoChange = rows.Reals("probability_no_change")[0],
            Seconds = rows.Reals("seconds")[0],
        };
    }
}
