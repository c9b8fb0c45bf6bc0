using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>What an imported shard records in its footer. These names are stored, so they never change.</summary>
internal static class ShardProperties
{
    public const string VersionKey = "clusterseg.shard.version";
    public const string KindKey = "clusterseg.shard.values";
    public const string NotesKey = "clusterseg.shard.notes";
    public const string SourceKey = "clusterseg.shard.source";
    public const string SamplesKey = "clusterseg.shard.samples";
    public const string Declared = "declared";
    public const string Inferred = "inferred";
    public const string Version = "1";

    /// <summary>Those that reading needs.</summary>
    public static IReadOnlyList<string> Keys { get; } = [VersionKey, KindKey, NotesKey, SamplesKey];

    public static string NameOf(ValueKind kind) => kind switch
    {
        ValueKind.Log2 => "log2",
        ValueKind.Linear => "linear",
        ValueKind.Count => "count",
        _ => "unknown",
    };

    public static ValueKind KindOf(string? name) =>
        Enum.GetValues<ValueKind>().FirstOrDefault(kind => NameOf(kind) == name);
}
