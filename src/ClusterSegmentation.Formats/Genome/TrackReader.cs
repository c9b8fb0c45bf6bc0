using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>Reads a track of GC or mappability: a wig, a bedGraph, or a table in text or Parquet.</summary>
internal sealed class TrackReader : IPointWriter
{
    public const int MostRows = 30_000_000;

    private readonly OrderedDictionary<string, List<(long Start, long End, float Value)>> rows = [];
    private readonly InputBytes input;
    private readonly ColumnRole role;
    private int count;
    private double highest;

    private TrackReader(string path, ColumnRole role)
    {
        input = InputBytes.Of(path);
        this.role = role;
    }

    private string Name => ColumnChoices.NameOf(role);

    /// <exception cref="UserErrorException">It cannot be read, or holds neither fractions nor percentages.</exception>
    public static IntervalTrack Read(string path, ColumnRole role)
    {
        var reader = new TrackReader(path, role);
        if (InputFiles.IsParquet(path))
        {
            reader.ReadParquet();
        }
        else
        {
            reader.ReadText();
        }

        return reader.Build();
    }

    public void Add(PointSink names, in Place place, ReadOnlySpan<double> cells) =>
        Add(names.Chromosomes[place.Chromosome], place.Start, place.End, cells[0]);

    public void Finish(PointSink names)
    {
    }

    public void Dispose()
    {
    }

    /// <summary>Chooses the column that is called as the role is. A table with none must have one of values.</summary>
    private InputOptions OptionsFor(IEnumerable<string> names) =>
        names.Index().FirstOrDefault(name => ColumnNames.ExtraOf(name.Item) == role) is (var column, not null)
            ? new InputOptions { Columns = ColumnChoices.None.With(ColumnRole.Value, $"{column + 1}") }
            : new InputOptions();

    private void ReadParquet()
    {
        var shard = new ShardReader(input, OptionsFor(ParquetTable.Open(input).Columns.Select(column => column.Name)));
        foreach (var slice in Enumerable.Range(0, shard.RowGroupCount).SelectMany(group => shard.Read(group)))
        {
            if (slice.Problem is not null)
            {
                throw new UserErrorException(slice.Problem);
            }

            for (var row = 0; row < slice.Value.Length; row++)
            {
                Add(slice.Chromosome, slice.Start.Span[row], slice.End.Span[row], slice.Value.Span[row]);
            }
        }
    }

    private void ReadText()
    {
        using var file = TextFile.Open(input, encoding: null);
        var head = new TextHead(file);
        var options =
            OptionsFor(head.IsWiggle ? [] : new TableFinder(input.Path, head, ColumnChoices.None).Find().Names);
        var source = Importer.Detect(input, options);
        if (source.Width > 1)
        {
            throw new UserErrorException($"{input.Path} has several columns of numbers. Call the right one {Name}.");
        }

        var preview = new PointSink(source, new RowEvidence().Decide(source.Format, options), null, default);
        source.Read(preview);
        var coordinates = preview.Evidence.Decide(source.Format, options).Coordinates;
        var asGiven = new Interpretation(new ValueScale(ValueKind.Unknown), coordinates, false, Runs: null);
        source.Read(new PointSink(source, asGiven, this, default));
    }

    private void Add(string chromosome, long start, long end, double value)
    {
        if (++count > MostRows)
        {
            throw new UserErrorException(
                $"{input.Path} has over {MessageText.Count(MostRows, "row")}, which is the limit for a track. "
                + "Average it into wider bins first.");
        }

        if (value > 100)
        {
            throw new UserErrorException(
                $"{input.Path} has the value {value} at {MessageText.Plain(chromosome)}:{start}, but --{Name} takes "
                + "fractions or percentages. Check that it is the right file.");
        }

        if (!rows.TryGetValue(chromosome, out var known))
        {
            rows[chromosome] = known = [];
        }

        known.Add((start, end, (float)value));
        highest = value > highest ? value : highest;
    }

    private IntervalTrack Build()
    {
        if (highest == 0)
        {
            throw new UserErrorException($"{input.Path} has no value above 0. Give a track of {Name}.");
        }

        var whole = (float)Fractions.WholeOf(highest);
        return new IntervalTrack(rows.Select(chromosome =>
        {
            var (name, sorted) = chromosome;
            CollectionsMarshal.AsSpan(sorted).Sort();
            return (
                name,
                sorted.Select(row => row.Start).ToArray(),
                sorted.Select(row => row.End).ToArray(),
                sorted.Select(row => row.Value / whole).ToArray());
        }));
    }
}
