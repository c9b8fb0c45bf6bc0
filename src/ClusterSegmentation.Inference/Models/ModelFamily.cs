namespace ClusterSegmentation.Inference.Models;

/// <summary>What <see cref="Segmenter"/> knows of a segment model before it has hyperparameters.</summary>
internal sealed record ModelFamily
{
    /// <summary>The registry: one line for each model.</summary>
    public static IReadOnlyList<ModelFamily> All =>
    [
        GaussianModel.Family,
        GaussianMeanModel.Family,
        PoissonModel.Family,
        NegativeBinomialModel.Family,
    ];

    public required ModelChoice Choice { get; init; }

    /// <summary>As the user types it, and as results store it.</summary>
    public required string Name { get; init; }

    public required IReadOnlyList<Hyperparameter> Hyperparameters { get; init; }

    /// <summary>Builds the model for a profile, estimating the hyperparameters that the user left out.</summary>
    public required Func<PriorEstimator, SegmentModel> Estimate { get; init; }

    /// <summary>For a model of counts, their dispersion φ. Null for a model of real values.</summary>
    public DispersionOf? Dispersion { get; init; }

    /// <summary>Why the model cannot take weights, or null if it can.</summary>
    public string? WeightsRefusal { get; init; }

    /// <summary>What is wrong with given hyperparameters that are each valid alone, or null.</summary>
    public Func<IReadOnlyDictionary<string, double>, string?> Conflict { get; init; } = _ => null;

    public bool TakesCounts => Dispersion is not null;

    /// <exception cref="ArgumentOutOfRangeException">The choice is automatic, or missing from the registry.</exception>
    public static ModelFamily Of(ModelChoice choice) => All.SingleOrDefault(family => family.Choice == choice)
        ?? throw new ArgumentOutOfRangeException(nameof(choice), choice, "No model is registered for this choice.");

    /// <summary>The model for values of some kind.</summary>
    public static ModelFamily For(ModelChoice choice, ValueKind kind, bool weighted) => choice switch
    {
        not ModelChoice.Auto => Of(choice),
        _ when kind != ValueKind.Count => GaussianModel.Family,
        _ => weighted ? PoissonModel.Family : NegativeBinomialModel.Family,
    };

    /// <summary>What is wrong with the hyperparameters whatever the values will be, or null.</summary>
    public static string? Problem(ModelChoice choice, IReadOnlyDictionary<string, double> given)
    {
        // Under the automatic choice, their names tell which kind of values the user expects.
        var forCounts = For(choice, ValueKind.Count, weighted: false);
        var counts = forCounts.Hyperparameters.Any(hyperparameter => given.ContainsKey(hyperparameter.Name));
        return (counts ? forCounts : For(choice, ValueKind.Unknown, weighted: false)).Problem(given);
    }

    /// <summary>What is wrong with the hyperparameters for this model, or null.</summary>
    public string? Problem(IReadOnlyDictionary<string, double> given)
    {
        foreach (var (name, value) in given)
        {
            if (Hyperparameters.FirstOrDefault(known => known.Name == name) is not { } hyperparameter)
            {
                return Remedies.UnknownHyperparameter(Name, name, Hyperparameters.Select(known => known.Name));
            }

            if (!hyperparameter.Allows(value))
            {
                return Remedies.BadHyperparameter(name, value, hyperparameter.Positive);
            }
        }

        return Conflict(given);
    }
}

/// <summary>The φ in the variance μ + μ²/φ of a count, given or estimated. It is infinite for Poisson noise.</summary>
internal delegate double DispersionOf(ReadOnlySpan<double> counts, IReadOnlyDictionary<string, double> given);

/// <summary>A hyperparameter's name and range.</summary>
internal sealed record Hyperparameter(string Name, bool Positive = true)
{
    public bool Allows(double value) => double.IsFinite(value) && (value > 0 || !Positive);
}
