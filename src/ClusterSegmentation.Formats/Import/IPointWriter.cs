namespace ClusterSegmentation.Formats.Import;

/// <summary>A row apart from its values, with names as their numbers and coordinates 1-based.</summary>
internal readonly record struct Place(int Sample, int Chromosome, long Start, long End, double Weight)
{
    /// <summary>The bin's class, or -1.</summary>
    public int Class { get; init; } = -1;
}

/// <summary>Stores the rows that a <see cref="PointSink"/> passes on.</summary>
internal interface IPointWriter : IDisposable
{
    /// <summary>The cells are the row's values and then its extras.</summary>
    void Add(PointSink names, in Place place, ReadOnlySpan<double> cells);

    void Finish(PointSink names);
}
