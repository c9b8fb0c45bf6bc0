using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>The bias that was taken out of one class of bins: its log2 at each of some fractions of GC.</summary>
internal sealed record GcCurve(string BinClass, IReadOnlyList<double> Gc, IReadOnlyList<double> Log2)
{
    public static string? ToJson(IReadOnlyList<GcCurve> curves) =>
        curves.Count == 0 ? null : JsonSerializer.Serialize(curves, CorrectionJson.Default.IReadOnlyListGcCurve);

    public static IReadOnlyList<GcCurve> FromJson(string? json) =>
        json is null ? [] : JsonSerializer.Deserialize(json, CorrectionJson.Default.IReadOnlyListGcCurve) ?? [];
}

/// <summary>What was done to a sample before it was segmented.</summary>
internal sealed record CorrectionRecord
{
    /// <summary>What its values were corrected for.</summary>
    public IReadOnlyList<string> Steps { get; init; } = [];

    /// <summary>The noise between neighbours of the log2 values as given. Null if they were not changed.</summary>
    public double? NoiseBefore { get; init; }

    public long Masked { get; init; }

    public Sex Sex { get; init; }

    /// <summary>The name of its matched normal.</summary>
    public string? Normal { get; init; }

    public IReadOnlyList<GcCurve> GcCurves { get; init; } = [];

    [JsonIgnore]
    public string? SexName => Sex == Sex.Unknown ? null : Sex.ToString().ToLowerInvariant();

    /// <summary>The inverse of <see cref="ToJson"/>. The empty text is no correction.</summary>
    public static CorrectionRecord FromJson(string json) =>
        json == "" ? new() : JsonSerializer.Deserialize(json, CorrectionJson.Default.CorrectionRecord)!;

    /// <summary>The form in which it travels between workers. Most samples need no serializer started.</summary>
    public string ToJson() => this is { Steps: [], NoiseBefore: null, Masked: 0, Sex: Sex.Unknown }
        ? ""
        : JsonSerializer.Serialize(this, CorrectionJson.Default.CorrectionRecord);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(CorrectionRecord))]
internal sealed partial class CorrectionJson : JsonSerializerContext;
