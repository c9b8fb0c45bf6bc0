using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference.Models;

/// <summary>What the models' estimates share, and the record of the hyperparameters that one of them used.</summary>
/// <param name="profile">The values and their noise.</param>
/// <param name="sample">What is learnt from its sample; null for the plain model.</param>
/// <param name="settings">The hyperparameters that the user gave.</param>
/// <param name="draft">If given, the prior on levels need reach only its pieces' means, and not every point.</param>
internal sealed class PriorEstimator(
    PreparedProfile profile, SampleModel? sample, SegmenterSettings settings, Draft? draft = null)
{
    /// <summary>Jeffreys' shape for a rate, which lets a run of zeros have a rate near zero.</summary>
    public const double RateShape = 0.5;

    // The width of a level's prior in noise sd: vague for the plain model, and the sample's usual step for copy
    // number. It is wider if the farthest point would lie beyond three widths.
    private const double VagueWidth = 10;
    private const double FarthestInWidths = 3;

    public PreparedProfile Profile => profile;

    /// <summary>The number of points that the noise was learnt from; none for the plain model.</summary>
    public double NoisePoints => sample?.Points ?? 0;

    /// <summary>The variance of a point of weight 1.</summary>
    public double Variance => profile.NoiseSd * profile.NoiseSd * profile.TypicalWeight;

    /// <summary>Every hyperparameter that went through <see cref="Use"/>, in that order.</summary>
    public Dictionary<string, double> Used { get; } = [];

    /// <summary>The user's value if there is one, else the estimate.</summary>
    public double GivenOr(string name, double estimate) => settings.Hyperparameters.GetValueOrDefault(name, estimate);

    /// <summary>The same, noted as used.</summary>
    public double Use(string name, double estimate)
    {
        Used[name] = GivenOr(name, estimate);
        return Used[name];
    }

    /// <summary>The weight, in points, of a normal prior on the level about this centre.</summary>
    public double LevelWeight(double centre) => Variance / Math.Pow(Width(centre, []), 2);

    /// <summary>The mean of a prior on the rate of counts.</summary>
    public double MeanRate() => profile.Level + Width(profile.Level, profile.Weights.Span);

    private double Width(double centre, ReadOnlySpan<double> exposures)
    {
        var farthest = draft?.Pieces.Max(piece => Math.Abs(Mean(piece) - centre)) ?? FarthestPoint(centre, exposures);
        return Math.Max((sample?.Changes.UsualStep ?? VagueWidth) * profile.NoiseSd, farthest / FarthestInWidths);
    }

    private double FarthestPoint(double centre, ReadOnlySpan<double> exposures)
    {
        var values = profile.Values;
        var farthest = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = exposures.IsEmpty ? values[i] : values[i] / exposures[i];
            farthest = double.MaxNative(farthest, Math.Abs(value - centre));
        }

        return farthest;
    }

    private double Mean(Piece piece)
    {
        var weights = profile.Weights.IsEmpty ? [] : profile.Weights.Span[piece.Start..piece.End];
        var values = profile.Values.AsSpan(piece.Start..piece.End);
        var (weight, sum, _) = PointSums.Moments(values, weights, 0);
        return (profile.AreCounts ? PointSums.Total(values) : sum) / weight;
    }
}
