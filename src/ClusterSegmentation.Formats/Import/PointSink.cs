using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Takes a file's rows as they are written there, notes what they show, and passes them on as points.</summary>
/// <param name="source">The file.</param>
/// <param name="assumed">How to read the rows.</param>
/// <param name="target">Where points go, or null to look at the first rows only.</param>
/// <param name="cancellation">Stops the reading.</param>
internal sealed class PointSink(IPointSource source, Interpretation assumed, IPointWriter? target, CancellationToken cancellation)
{
    /// <summary>Says that the row's sample is the file's, or its track's.</summary>
    public const int NoSample = -1;

    private const int PreviewValues = 20_000;
    private const long MostAddedPoints = 100_000_000;

    private string? track;
    private bool trackIsNew;
    private int currentSample = NoSample;

    public NameTable Samples { get; } = new();

    public NameTable Chromosomes { get; } = new();

    public NameTable Classes { get; } = new();

    public RowEvidence Evidence { get; } = new();

    /// <summary>Rows that were skipped for want of a chromosome.</summary>
    public long Unplaced { get; set; }

    /// <summary>Whole rows that were skipped as comments.</summary>
    public long CommentedOut { get; set; }

    /// <summary>How many more points than rows there are, since some rows stand for several bins.</summary>
    public long AddedPoints { get; private set; }

    public bool WantsMore => target is not null || Evidence.Values.Cells < PreviewValues;

    public int Sample(ReadOnlySpan<char> name) => Number(Samples, name);

    public int Chromosome(ReadOnlySpan<char> name) => Number(Chromosomes, name);

    public int Class(ReadOnlySpan<char> name) => NumberReader.IsMissing(name) ? -1 : Number(Classes, name);

    public string? ClassOf(in Place place) => place.Class < 0 ? null : Classes[place.Class];

    public void BeginTrack(string line) => (track, trackIsNew, currentSample) = (TextHead.TrackName(line), true, NoSample);

    /// <summary>
    /// Adds a row with one value, or one for each sample of a wide table, and then its extras. A negative start or end
    /// is a missing one.
    /// </summary>
    public void Add(
        int sample, int chromosome, long start, long end, Span<double> cells, double weight, int binClass = -1)
    {
        var values = cells[..source.Width];
        cancellation.ThrowIfCancellationRequested();
        sample = sample == NoSample ? SampleOfFile() : sample;
        var isZero = source.Format.MergesRuns && !values.ContainsAnyExcept(0);
        if (start < 0 || end < 0)
        {
            (start, end) = (0, 0);
            cells.Fill(double.NaN);
        }
        else
        {
            Evidence.AddPlace(sample, chromosome, start, end);
            if (source.Format.MergesRuns)
            {
                Evidence.Runs.Add(chromosome, start, end, isZero);
            }

            start += assumed.Coordinates == CoordinateBase.ZeroBased ? 1 : 0;
        }

        Evidence.Values.Add(values);
        foreach (ref var value in values)
        {
            value = assumed.Scale.Read(value);
        }

        var place = new Place(sample, chromosome, start, Math.Max(start, end), weight) { Class = binClass };
        if (assumed.Runs is { } runs && (isZero || !runs.OnlyZeros))
        {
            AddBins(place, runs.Width, cells);
        }
        else
        {
            target?.Add(this, place, cells);
        }
    }

    private void AddBins(Place row, long width, ReadOnlySpan<double> cells)
    {
        AddedPoints += (row.End - row.Start) / width;
        if (AddedPoints > MostAddedPoints)
        {
            throw new CellException(
                $"and the rows up to it stand for over {MessageText.Count(MostAddedPoints, "more bin")} of "
                + $"{MessageText.Count(width, "base")}, which is the limit. Count the reads in wider bins.");
        }

        for (var start = row.Start; start <= row.End; start += width)
        {
            target?.Add(this, row with { Start = start, End = Math.Min(row.End, start + width - 1) }, cells);
        }
    }

    private int SampleOfFile()
    {
        if (currentSample == NoSample)
        {
            Evidence.Tracks += trackIsNew ? 1 : 0;
            currentSample = Sample(assumed.TracksAreSamples && track is not null ? track : source.Sample);
        }

        return currentSample;
    }

    private static int Number(NameTable names, ReadOnlySpan<char> name)
    {
        var known = names.Count;
        var number = names.NumberOf(name);
        if (number == known && name.ContainsAny('\uFFFD', '\0'))
        {
            throw new CellException(name.Contains('\0')
                ? "with a zero byte, so the file is damaged. Copy it again."
                : "with a character that is not UTF-8. Name the file's code page, as in --encoding windows-1252, or save it as UTF-8.");
        }

        return number;
    }
}
