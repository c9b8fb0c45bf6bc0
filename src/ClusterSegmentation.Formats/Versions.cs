using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats;

internal static class Versions
{
    /// <summary>Raised when the same input and posterior would give other rows or columns.</summary>
    public const int Tables = 2;

    /// <summary>The version of rows that do not state theirs.</summary>
    public const string FirstResults = "1.1.1";

    public static string Program { get; } = typeof(Versions).Assembly.GetName().Version!.ToString(3);

    /// <summary>Two programs give the same rows if this is the same in both.</summary>
    public static string Results { get; } = $"{ExactPosterior.EngineVersion}.{Segmenter.ResultsVersion}.{Tables}";

    /// <summary>Whether a results version is that of a later release.</summary>
    public static bool IsLater(string results) =>
        Version.TryParse(results, out var version) && version > Version.Parse(Results);
}
