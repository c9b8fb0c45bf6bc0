using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Where a shard goes.</summary>
/// <param name="Stream">Takes it. Whatever it held is replaced.</param>
/// <param name="Source">What the shard is to record as its source.</param>
/// <param name="ScratchFolder">Has room for transposing a wide table.</param>
internal sealed record ShardTarget(Stream Stream, string Source, string ScratchFolder);

/// <summary>Writes points to a shard in row groups of fixed size.</summary>
internal sealed class ShardWriter
{
    private const int GroupRows = 1 << 17;

    private readonly ShardTarget target;
    private readonly ValueKind kind;
    private readonly bool hasWeights;
    private readonly bool hasClasses;
    private readonly CancellationToken cancellation;
    private readonly ParquetWriter writer;
    private readonly DataField[] fields;

    /// <summary>The values, then the extras.</summary>
    private readonly double[][] numbers;
    private ReadOnlyMemory<char>[] samples = [];
    private ReadOnlyMemory<char>[] chromosomes = [];
    private long[] starts = [];
    private long[] ends = [];
    private double[] weights = [];
    private string?[] classes = [];
    private int[] levels = [];
    private int filled;

    public ShardWriter(
        ShardTarget target,
        ValueKind kind,
        bool hasWeights,
        IReadOnlyList<ColumnRole> extras,
        bool hasClasses,
        CancellationToken cancellation)
    {
        this.target = target;
        this.kind = kind;
        this.hasWeights = hasWeights;
        this.hasClasses = hasClasses;
        this.cancellation = cancellation;
        numbers = [[], .. extras.Select(_ => Array.Empty<double>())];
        DataField?[] all =
        [
            new DataField<string>("sample", false),
            new DataField<string>("chromosome", false),
            new DataField<long>("start"),
            new DataField<long>("end"),
            new DataField<double?>(kind == ValueKind.Count ? "count" : "value"),
            .. extras.Select(role => new DataField<double?>(ColumnChoices.NameOf(role))),
            hasWeights ? new DataField<double?>("weight") : null,
            hasClasses ? new DataField<string>(ColumnChoices.NameOf(ColumnRole.BinClass), true) : null,
        ];
        fields = [.. all.OfType<DataField>()];
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        options.ColumnEncodingHints["sample"] = options.ColumnEncodingHints["chromosome"] = EncodingHint.Dictionary;
        options.ColumnEncodingHints["start"] = options.ColumnEncodingHints["end"] = EncodingHint.DeltaBinaryPacked;

        target.Stream.SetLength(0);
        var schema = new ParquetSchema(fields);
        writer = ParquetWriter.CreateAsync(schema, target.Stream, options, cancellationToken: cancellation).Finish();
    }

    public long Rows { get; private set; }

    /// <summary>The cells are the value and the extras.</summary>
    public void Add(string sample, string chromosome, in Place place, ReadOnlySpan<double> cells, string? binClass)
    {
        if (filled == samples.Length)
        {
            Grow();
        }

        samples[filled] = sample.AsMemory();
        chromosomes[filled] = chromosome.AsMemory();
        starts[filled] = place.Start;
        ends[filled] = place.End;
        weights[filled] = place.Weight;
        classes[filled] = binClass;
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i][filled] = cells[i];
        }

        Rows++;
        if (++filled == GroupRows)
        {
            WriteGroupAsync().Finish();
        }
    }

    /// <param name="notes">What a reader of the shard is to tell the user.</param>
    /// <param name="declaresSamples">Whether a column or a folder of the source said whose each row is.</param>
    public void Commit(IEnumerable<string> notes, bool declaresSamples)
    {
        if (filled > 0)
        {
            WriteGroupAsync().Finish();
        }

        writer.CustomMetadata = new Dictionary<string, string>
        {
            [ShardProperties.VersionKey] = ShardProperties.Version,
            [ShardProperties.KindKey] = ShardProperties.NameOf(kind),
            [ShardProperties.SourceKey] = target.Source,
            [ShardProperties.NotesKey] = string.Join('\n', notes),
            [ShardProperties.SamplesKey] = declaresSamples ? ShardProperties.Declared : ShardProperties.Inferred,
        };
        writer.DisposeAsync().Finish();
    }

    /// <summary>A cohort of small files should not pay for a full row group each.</summary>
    private void Grow()
    {
        var size = Math.Clamp(4 * filled, 512, GroupRows);
        Array.Resize(ref samples, size);
        Array.Resize(ref chromosomes, size);
        Array.Resize(ref starts, size);
        Array.Resize(ref ends, size);
        Array.Resize(ref classes, size);
        Array.Resize(ref weights, size);
        Array.Resize(ref levels, size);
        for (var i = 0; i < numbers.Length; i++)
        {
            Array.Resize(ref numbers[i], size);
        }
    }

    private async Task WriteGroupAsync()
    {
        cancellation.ThrowIfCancellationRequested();

        // Disposing of an unfinished group throws, which would hide the cause, such as a full disk.
        var group = writer.CreateRowGroup();
        await group.WriteAsync<ReadOnlyMemory<char>>(
            fields[0], samples.AsMemory(0, filled), cancellationToken: cancellation);
        await group.WriteAsync<ReadOnlyMemory<char>>(
            fields[1], chromosomes.AsMemory(0, filled), cancellationToken: cancellation);
        await group.WriteAsync<long>(fields[2], starts.AsMemory(0, filled), cancellationToken: cancellation);
        await group.WriteAsync<long>(fields[3], ends.AsMemory(0, filled), cancellationToken: cancellation);
        foreach (var (field, column) in fields[4..].Zip(hasWeights ? [.. numbers, weights] : numbers))
        {
            await WriteNullableAsync(group, field, column);
        }

        if (hasClasses)
        {
            await group.WriteAsync(fields[^1], classes[..filled]);
        }

        group.CompleteValidate();
        group.Dispose();
        filled = 0;
    }

    /// <summary>NaN becomes null, which other tools leave out of their statistics.</summary>
    private Task WriteNullableAsync(ParquetRowGroupWriter group, DataField field, double[] column)
    {
        var present = 0;
        for (var row = 0; row < filled; row++)
        {
            column[present] = column[row];
            present += levels[row] = double.IsNaN(column[row]) ? 0 : 1;
        }

        return group.WriteAllPartsAsync<double>(
            field, column.AsMemory(0, present), levels.AsMemory(0, filled), null, cancellation);
    }
}
