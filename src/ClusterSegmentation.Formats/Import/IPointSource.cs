namespace ClusterSegmentation.Formats.Import;

/// <summary>A text file whose layout is known. It can be read any number of times.</summary>
internal interface IPointSource
{
    SourceFormat Format { get; }

    /// <summary>The sample of rows that name none.</summary>
    string Sample { get; }

    /// <summary>Whether a column or a <c>sample=</c> folder says whose each row is.</summary>
    bool DeclaresSamples { get; }

    /// <summary>How many values each row has: one, or the samples of a wide table.</summary>
    int Width { get; }

    bool HasWeights { get; }

    ExtraLayout Extras { get; }

    /// <summary>Columns that are not used, but might tell samples apart.</summary>
    IReadOnlyList<string> PossibleSampleColumns { get; }

    /// <summary>Phrases on what was found, complete once the file has been read.</summary>
    IEnumerable<string> Details { get; }

    IEnumerable<string> Warnings { get; }

    void Read(PointSink sink);
}
