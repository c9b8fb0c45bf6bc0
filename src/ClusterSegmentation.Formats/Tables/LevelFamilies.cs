using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>The names in <c>segments.level_distribution</c>. They are stored, so they never change.</summary>
internal static class LevelFamilies
{
    public static string NameOf(LevelFamily family) => family switch
    {
        LevelFamily.Student => "student",
        LevelFamily.Normal => "normal",
        LevelFamily.Gamma => "gamma",
        LevelFamily.BetaPrime => "beta-prime",
        _ => throw new ArgumentOutOfRangeException(nameof(family)),
    };

    public static LevelFamily? Named(string? name) =>
        Enum.GetValues<LevelFamily>().Cast<LevelFamily?>().FirstOrDefault(family => NameOf(family!.Value) == name);
}
