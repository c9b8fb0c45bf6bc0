namespace ClusterSegmentation.Reporting.Genome;

/// <summary>A closed range of an axis.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static readonly Interval All = new(double.NegativeInfinity, double.PositiveInfinity);

    public double Length => High - Low;

    public bool Contains(double value) => value >= Low && value <= High;

    public bool Overlaps(double low, double high) => high >= Low && low <= High;

    public Interval Including(double value) => new(Math.Min(Low, value), Math.Max(High, value));

    /// <summary>Wider at each end by a share of its length.</summary>
    public Interval Padded(double share) => new(Low - (share * Length), High + (share * Length));
}
