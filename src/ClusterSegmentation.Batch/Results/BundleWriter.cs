using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Results;

/// <summary>Writes a bundle's file in every table, each replacing its predecessor in one step.</summary>
internal sealed class BundleWriter(TableFiles files, Spool spool)
{
    /// <summary>
    /// Splices the row groups of the spooled blocks, in their order. So a longer form of a file begins with the bytes
    /// of the shorter, and a reader that took the old footer and then opens the file anew, as DuckDB does, still finds
    /// its rows.
    /// </summary>
    public BundlePublished Write(Bundle bundle, CancellationToken cancel)
    {
        var splicers = files.Tables.ToDictionary(table => table.Name, table => new TableSplicer(table));
        var blocks = spool.Read(bundle);
        if (bundle.Facts is [{ Encoded: false }, ..])
        {
            blocks = [EncodeFirstFormat(blocks)];
        }

        foreach (var block in blocks)
        {
            cancel.ThrowIfCancellationRequested();
            var parcel = Parcel.Open(block.Bytes, TableParcel.Parser);
            var kept = block.Facts.Count == parcel.Header.Keys
                ? null
                : block.Facts.Select(fact => fact.Key).ToHashSet();
            foreach (var (name, file) in parcel.Header.Names.Zip(parcel.Attachments))
            {
                splicers[name].Add(new ParquetFile(file), kept);
            }
        }

        return Replace(bundle, table => splicers[table.Name], isShrinking: false, cancel);
    }

    /// <summary>
    /// Rewrites the files with only the bundle's rows and today's columns. Doing it twice does no harm.
    /// </summary>
    public BundlePublished Rewrite(Bundle bundle, CancellationToken cancel)
    {
        var kept = bundle.State == BundleState.Pruning ? bundle.Facts.Select(fact => fact.Key).ToHashSet() : null;
        TableSplicer? Splice(TableSchema table)
        {
            var splicer = new TableSplicer(table);
            if (new FileInfo(files.PathOf(table, bundle.Number)) is not { Exists: true } stored)
            {
                return splicer;
            }

            var file = new ParquetFile(Blob.OfFile(stored.FullName, stored.Length));
            if (kept is null && table != ResultTables.Profiles && file.HasSchemaOf(TableEncoder.Empty(table)))
            {
                return null;
            }

            splicer.Add(file, kept);
            return splicer;
        }

        return Replace(bundle, Splice, isShrinking: true, cancel);
    }

    /// <summary>The first release spooled each profile's raw columns, with the tables in reverse.</summary>
    private ResultBlock EncodeFirstFormat(IEnumerable<ResultBlock> spooled)
    {
        var tables = files.Tables.Where(table => !table.IsAboutSamples).Reverse();
        List<TableEncoder> encoders = [.. tables.Select(table => new TableEncoder(table))];
        var facts = new List<ResultFact>();
        foreach (var block in spooled)
        {
            var key = block.Facts[0].Key;
            using var reader = new BinaryReader(Blob.Of(block.Bytes.ToMemory()).OpenRead());
            encoders.ForEach(encoder => encoder.For(key).AddFirstFormat(key, reader));
            facts.AddRange(block.Facts);
        }

        var header = new TableParcel { Keys = facts.Count, Names = { encoders.Select(encoder => encoder.Table.Name) } };
        return new ResultBlock(Parcel.Pack(header, [.. encoders.Select(encoder => encoder.Finish())]), facts);
    }

    /// <param name="bundle">What the files hold.</param>
    /// <param name="contentOf">A table's rows, or null to leave its file as it is.</param>
    /// <param name="isShrinking">Whether rows may go.</param>
    /// <param name="cancel">Leaves the earlier files as they are.</param>
    private BundlePublished Replace(
        Bundle bundle, Func<TableSchema, TableSplicer?> contentOf, bool isShrinking, CancellationToken cancel)
    {
        var published = new BundlePublished { Bundle = bundle.Number, TablesVersion = Versions.Tables };
        var written = new List<(TableSchema Table, AtomicFile File)>();
        try
        {
            // The footer in profiles states the others' sizes, so it is written last.
            foreach (var table in files.Tables.Reverse())
            {
                cancel.ThrowIfCancellationRequested();
                var path = files.PathOf(table, bundle.Number);
                var listing = bundle with { FileBytes = published.FileBytes, TablesVersion = Versions.Tables };
                var content = contentOf(table)?.Build(files.Footer(table == ResultTables.Profiles ? listing : null));
                published.FileBytes[table.Name] = content?.Length ?? new FileInfo(path).Length;
                if (content is not null)
                {
                    written.Add((table, new AtomicFile(path)));
                    written[^1].File.Write(content);
                }
            }

            // Whatever samples lists is in profiles, and whatever that lists is in the other tables, at every moment.
            var order = written.OrderBy(w => w.Table.IsAboutSamples ? 2 : w.Table == ResultTables.Profiles ? 1 : 0);
            foreach (var (_, file) in isShrinking ? order.Reverse() : order)
            {
                file.Publish();
            }

            return published;
        }
        finally
        {
            written.ForEach(each => each.File.Dispose());
        }
    }
}
