using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Analysis.Correction;

internal enum ChromosomeKind
{
    Autosome,
    X,
    Y,
    Mitochondrial,
}

internal static class ChromosomeKinds
{
    /// <summary>Tells the kind of each of a sample's chromosomes.</summary>
    public static Func<string, ChromosomeKind> Among(IReadOnlyCollection<string> names)
    {
        // A species with more than 24 numbered chromosomes has autosomes called 23 and 24.
        var isHuman = names.All(name => ChromosomeNames.Number(name) is null or <= 24);
        var numberOfX = isHuman ? ChromosomeNames.NumberOfX(names) : null;
        return name => (ChromosomeNames.Letter(name, numberOfX) ?? ChromosomeNames.Key(name)) switch
        {
            "X" => ChromosomeKind.X,
            "Y" => ChromosomeKind.Y,
            "MT" => ChromosomeKind.Mitochondrial,
            _ => ChromosomeKind.Autosome,
        };
    }
}
