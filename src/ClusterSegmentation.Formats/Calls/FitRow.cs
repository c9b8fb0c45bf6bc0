namespace ClusterSegmentation.Formats.Calls;

/// <summary>What the user fixes of a sample's fit.</summary>
internal readonly record struct Pins(double? Purity = null, double? Ploidy = null)
{
    public const double LeastPurity = 0.01;
    public const double LeastPloidy = 1;
    public const double MostPloidy = 8;

    /// <summary>What is wrong with them, to follow the name of their source; null if nothing.</summary>
    public string? Problem() =>
        Purity is not (null or (>= LeastPurity and <= 1))
            ? $"the purity {Purity}. Give a fraction from {LeastPurity} to 1, such as 0.6 for 60%."
        : Ploidy is not (null or (>= LeastPloidy and <= MostPloidy))
            ? $"the ploidy {Ploidy}. Give the tumour's mean copy number, from {LeastPloidy} to {MostPloidy}."
        : null;

    public Pins Or(Pins other) => new(Purity ?? other.Purity, Ploidy ?? other.Ploidy);
}

/// <summary>A row of <c>fits</c>. A sample that cannot be determined has one, with no purity.</summary>
internal sealed record FitRow(
    int Rank, double? Purity, double PurityLower, double PurityUpper, double? Ploidy, double? Probability)
{
    public const string Fitted = "fitted";
    public const string Pinned = "pinned";
    public const string Undetermined = "cannot be determined";

    public required string Status { get; init; }

    /// <summary>The probability that the genome has doubled, under this fit.</summary>
    public double? Doubled { get; init; }

    /// <summary>The share of the genome that fits no whole copy number.</summary>
    public double? SubclonalShare { get; init; }

    /// <summary>How much of a true log ratio the assay was taken to show.</summary>
    public double Gamma { get; init; } = 1;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static FitRow None(string reason) => new(1, null, 0, 1, null, null)
    {
        Status = Undetermined,
        Warnings = [reason],
    };
}
