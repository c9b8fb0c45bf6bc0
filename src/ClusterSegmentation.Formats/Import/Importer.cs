using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Streams one file into one shard, in memory that does not grow with the file.</summary>
internal static class Importer
{
    /// <summary>
    /// Goes up whenever the same file and options could give other points, so that stored imports are made again.
    /// </summary>
    public const int Version = 3;

    /// <summary>Imports a text file.</summary>
    public static ImportedFile Import(
        InputBytes text, ShardTarget target, InputOptions options, CancellationToken cancellation = default)
    {
        var source = Detect(text, options);
        var preview = new PointSink(source, new RowEvidence().Decide(source.Format, options), null, cancellation);
        source.Read(preview);

        // The first rows nearly always decide as the whole file does. Where they do not, the second pass is the last.
        var assumed = preview.Evidence.Decide(source.Format, options);
        return Write(text.Path, source, target, options, ref assumed, cancellation)
            ?? Write(text.Path, source, target, options, ref assumed, cancellation)
            ?? throw new UserErrorException(
                $"{text.Path}: the file changed while it was being read. Run again once it is complete.");
    }

    /// <summary>
    /// Writes a Parquet file again with the standard columns, so that it no longer depends on options, its name or its
    /// folder.
    /// </summary>
    public static ImportedFile Rewrite(
        InputBytes parquet, ShardTarget target, InputOptions options, CancellationToken cancellation = default)
    {
        var reader = new ShardReader(parquet, options, cancellation: cancellation);
        var roles = reader.ExtraRoles;
        var shard = new ShardWriter(target, reader.Kind, reader.HasWeights, roles, reader.HasClasses, cancellation);
        var samples = new HashSet<string>();
        var cells = new double[1 + roles.Count];
        var slices = Enumerable.Range(0, reader.RowGroupCount).SelectMany(group => reader.Read(group, cancellation));
        foreach (var slice in slices)
        {
            samples.Add(slice.Sample);
            ReadOnlyMemory<double>[] columns = [slice.Value, .. roles.Select(role => slice.Extras[role])];
            for (var row = 0; row < slice.Value.Length; row++)
            {
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = columns[i].Span[row];
                }

                var weight = reader.HasWeights ? slice.Weight.Span[row] : 1;
                var place = new Place(0, 0, slice.Start.Span[row], slice.End.Span[row], weight);
                var binClass = reader.HasClasses ? slice.Extras.Classes.Span[row] : null;
                shard.Add(slice.Sample, slice.Chromosome, place, cells, binClass);
            }
        }

        string[] notes = [.. reader.Notes, .. ShardReader.NoteUnplaced(reader.Unplaced)];
        shard.Commit(notes, reader.DeclaresSamples);
        var size = $"{MessageText.Count(samples.Count, "sample")}, {MessageText.Count(shard.Rows, "point")}";
        return new ImportedFile(string.Join("; ", ["Parquet", size, .. notes]), [], shard.Rows);
    }

    public static IPointSource Detect(InputBytes text, InputOptions options)
    {
        using var file = TextFile.Open(text, options.Encoding);
        var head = new TextHead(file);
        return VcfSource.Recognises(head) ? new VcfSource(text, options)
            : head.IsWiggle ? new WiggleSource(text, head, options)
            : new TableSource(text, head, options);
    }

    /// <summary>Writes the shard, or returns null and corrects the assumption.</summary>
    private static ImportedFile? Write(
        string path,
        IPointSource source,
        ShardTarget target,
        InputOptions options,
        ref Interpretation assumed,
        CancellationToken cancellation)
    {
        var extras = source.Extras;
        var shard = new ShardWriter(
            target, assumed.Kind, source.HasWeights, extras.Roles, extras.HasClasses, cancellation);
        using IPointWriter writer = source.Width > 1
            ? new WideWriter(shard, target.ScratchFolder, extras)
            : new LongWriter(shard);
        var sink = new PointSink(source, assumed, writer, cancellation);
        source.Read(sink);
        if (sink.Evidence.Decide(source.Format, options) is var decided && decided != assumed)
        {
            assumed = decided;
            return null;
        }

        if (sink.Evidence.Values.Cells == 0)
        {
            throw new UserErrorException($"{path}: the file has a header but no points. Check the step that wrote it.");
        }

        if (sink.Evidence.PlacesRepeat && source.PossibleSampleColumns.Count > 0)
        {
            throw new UserErrorException(
                $"{path}: most positions appear more than once, and no column is called sample. "
                + $"If one of {MessageText.List(source.PossibleSampleColumns)} names the samples, "
                + "pass --columns sample=NAME; if the rows are replicates of one sample, pass --columns sample=none.");
        }

        writer.Finish(sink);
        var imported = ImportedFile.Of(source, sink, assumed, options, shard.Rows);
        shard.Commit([imported.Description, .. imported.Warnings], source.DeclaresSamples);
        return imported;
    }
}
