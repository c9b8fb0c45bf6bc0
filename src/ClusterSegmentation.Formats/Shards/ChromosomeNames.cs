using System.Globalization;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Tools spell one chromosome in several ways.</summary>
internal static class ChromosomeNames
{
    /// <summary>No human assembly's Y is longer.</summary>
    public const long LongestY = 63_000_000;

    /// <summary>Equal for <c>chr1</c>, <c>Chr01</c> and <c>1</c>, and for <c>chrM</c> and <c>MT</c>.</summary>
    public static string Key(string name) => WithoutPrefix(name).ToUpperInvariant() switch
    {
        "M" => "MT",
        ['0', >= '1' and <= '9' and var digit] => $"{digit}",
        var bare => bare,
    };

    public static string WithoutPrefix(string name) =>
        name.Length > 3 && name.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? name[3..] : name;

    /// <summary>The number of a chromosome that is named by one.</summary>
    public static int? Number(string name) =>
        int.TryParse(Key(name), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>
    /// The number that stands for X among a sample's chromosomes if they are human; the next stands for Y. Most tools
    /// count on from 22, but Affymetrix skips 23.
    /// </summary>
    /// <param name="names">The sample's chromosomes.</param>
    /// <param name="endOf24">Where its points on chromosome 24 end, if that is known.</param>
    public static int? NumberOfX(IEnumerable<string> names, long endOf24 = 0)
    {
        var keys = names.Select(Key).ToHashSet();
        return keys.Overlaps(["X", "Y"]) ? null
            : keys.Contains("23") ? 23
            : keys.Contains("24") && (keys.Contains("25") || endOf24 > LongestY) ? 24
            : null;
    }

    /// <summary>X or Y for a chromosome whose number stands for that, and otherwise null.</summary>
    public static string? Letter(string name, int? numberOfX) =>
        (Number(name) - numberOfX) switch { 0 => "X", 1 => "Y", _ => null };

    /// <summary>Whether any two of these different names are one chromosome.</summary>
    public static bool HasTwoSpellings(IReadOnlyCollection<string> names) =>
        names.DistinctBy(Key).Count() < names.Count;
}
