using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference;

/// <summary>The conjugate families that a segment's level can have as its posterior.</summary>
internal enum LevelFamily
{
    /// <summary>Location + Scale · t, on Shape degrees of freedom.</summary>
    Student,

    /// <summary>Location + Scale · z.</summary>
    Normal,

    /// <summary>Scale · Gamma(Shape).</summary>
    Gamma,

    /// <summary>Scale · Gamma(Shape) / Gamma(SecondShape).</summary>
    BetaPrime,
}

/// <summary>The posterior of a segment's level. A parameter that the family lacks is NaN.</summary>
internal readonly record struct LevelDistribution(
    LevelFamily Family, double Location, double Scale, double Shape, double SecondShape)
{
    /// <summary>For a Student of at most one degree of freedom, which has no mean, this is its centre.</summary>
    public double Mean => Family switch
    {
        LevelFamily.Student or LevelFamily.Normal => Location,
        LevelFamily.Gamma => Scale * Shape,
        LevelFamily.BetaPrime => SecondShape > 1 ? Scale * Shape / (SecondShape - 1) : double.PositiveInfinity,
        _ => throw UnknownFamily(),
    };

    private bool IsSymmetric => Family is LevelFamily.Student or LevelFamily.Normal;

    public static LevelDistribution Student(double location, double scale, double freedom) =>
        new(LevelFamily.Student, location, scale, freedom, double.NaN);

    public static LevelDistribution Normal(double mean, double sd) =>
        new(LevelFamily.Normal, mean, sd, double.NaN, double.NaN);

    public static LevelDistribution Gamma(double shape, double scale) =>
        new(LevelFamily.Gamma, double.NaN, scale, shape, double.NaN);

    public static LevelDistribution BetaPrime(double shape, double secondShape, double scale) =>
        new(LevelFamily.BetaPrime, double.NaN, scale, shape, secondShape);

    /// <summary>The level that has probability p below it.</summary>
    public double Quantile(double p) => Family switch
    {
        _ when p is not (>= 0 and <= 1) => throw new ArgumentOutOfRangeException(nameof(p), p, "Not a probability."),
        _ when p == 0 => IsSymmetric ? double.NegativeInfinity : 0,
        _ when p == 1 => double.PositiveInfinity,
        LevelFamily.Student => Location + Scale * Quantiles.Student(Shape, p),
        LevelFamily.Normal => Location + Scale * Quantiles.Normal(p),
        LevelFamily.Gamma => Scale * Quantiles.Gamma(Shape, p),
        LevelFamily.BetaPrime => Scale * Quantiles.GammaRatio(Shape, SecondShape, p),
        _ => throw UnknownFamily(),
    };

    /// <summary>The probability that the level is at most x.</summary>
    public double Cdf(double x) => Family switch
    {
        _ when double.IsNaN(x) => double.NaN,
        _ when double.IsInfinity(x) => x > 0 ? 1 : 0,
        _ when Scale == 0 => x < Mean ? 0 : 1,
        LevelFamily.Student => Cdfs.Student(Shape, (x - Location) / Scale),
        LevelFamily.Normal => Cdfs.Normal((x - Location) / Scale),
        LevelFamily.Gamma => Cdfs.Gamma(Shape, x / Scale),
        LevelFamily.BetaPrime => Cdfs.GammaRatio(Shape, SecondShape, x / Scale),
        _ => throw UnknownFamily(),
    };

    /// <summary>The mean and the equal-tailed credible interval.</summary>
    public SegmentLevel Summary(double credibility)
    {
        var tail = (1 - credibility) / 2;
        var upper = Quantile(1 - tail);
        return new SegmentLevel(Mean, IsSymmetric ? Location - (upper - Location) : Quantile(tail), upper);
    }

    private InvalidOperationException UnknownFamily() => new($"{Family} is not a family of levels.");
}
