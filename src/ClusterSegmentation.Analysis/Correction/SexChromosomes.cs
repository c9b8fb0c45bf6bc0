using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>The depths of X and Y, in log2 over that of the autosomes. Each is NaN if it has too few bins.</summary>
internal sealed record SexChromosomes(double X, double Y)
{
    /// <summary>One copy lies at −1. Below this lie reads that were mapped to Y by mistake.</summary>
    private const double YIsPresent = -2.5;

    /// <summary>A tumour's X may be lost in most of its cells, so it must be nearer one copy than a normal's.</summary>
    private const double TumourHasOneX = -0.75;
    private const double NormalHasOneX = -0.5;

    private const int LeastBins = 3;

    /// <summary>The pseudoautosomal start of a human X, where a man has two copies. Its bins end before this.</summary>
    private const long SharedWithY = 2_800_000;
    private const long ShortestHumanX = 150_000_000;
    private const long LongestHumanX = 157_000_000;

    public static SexChromosomes Of(BinValues sample)
    {
        double Level(ChromosomeKind kind) =>
            Array.FindAll(Bins.Spread(sample.Bins.On(kind)), bin => !double.IsNaN(sample.Logs[bin])) is
            { Length: >= LeastBins } bins
                ? sample.Median(bins)
                : double.NaN;

        var autosomes = Level(ChromosomeKind.Autosome);
        return new SexChromosomes(Level(ChromosomeKind.X) - autosomes, Level(ChromosomeKind.Y) - autosomes);
    }

    /// <summary>Gives a sample's values on X and Y as ratios to what its sex has. A woman's Y is masked.</summary>
    public static void Level(BinValues sample, Sex sex)
    {
        var bins = sample.Bins;
        sample.Shift(bins.On(ChromosomeKind.Y), sex switch { Sex.Male => 1, Sex.Female => double.NaN, _ => 0 });
        foreach (var x in sex == Sex.Male ? bins.On(ChromosomeKind.X) : [])
        {
            sample.Shift([x], 1);
            var isHuman = bins.Ends[x.End - 1] is > ShortestHumanX and < LongestHumanX;
            for (var bin = x.First; isHuman && bin < x.End && bins.Starts[bin] < SharedWithY; bin++)
            {
                sample.Logs[bin] = double.NaN;
            }
        }
    }

    public bool HasOneX => X < TumourHasOneX;

    public Sex Infer(bool isNormal) => this switch
    {
        // Two copies of each fit neither sex.
        { Y: > YIsPresent } when X + Y > NormalHasOneX => Sex.Unknown,
        { Y: > YIsPresent } when !isNormal || !(X > NormalHasOneX) => Sex.Male,
        { X: double.NaN } => Y <= YIsPresent ? Sex.Female : Sex.Unknown,
        _ => X < (isNormal ? NormalHasOneX : TumourHasOneX) ? Sex.Male : Sex.Female,
    };

    /// <summary>What the user should know of a tumour's sex, or null.</summary>
    public string? Doubt(Sex given) => (given, Infer(isNormal: false)) switch
    {
        (Sex.Unknown, Sex.Male) when !(Y > YIsPresent) =>
            "It has one X and no sign of a Y, so it is taken for male. If a woman's X was lost, give the sex in "
            + "--sample-sheet.",
        (Sex.Female, Sex.Male) when Y > YIsPresent => "The sheet says female, but it has a Y. Check the sample.",
        (Sex.Male, Sex.Female) when X > NormalHasOneX / 2 && !(Y > YIsPresent) =>
            "The sheet says male, but it has two copies of X and no sign of a Y. Check the sample.",
        _ => null,
    };
}
