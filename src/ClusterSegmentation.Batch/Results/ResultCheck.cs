using System.Buffers.Binary;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using Parquet.Meta;

namespace ClusterSegmentation.Batch.Results;

/// <summary>What must hold of a worker's rows. Each check throws <see cref="InvalidDataException"/>.</summary>
internal static class ResultCheck
{
    private const double Rounding = 1e-4;

    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    /// <summary>
    /// The file has the table's columns, pages that hold its rows, and probabilities between 0 and 1.
    /// </summary>
    public static void RequireWellFormed(TableSchema table, ParquetFile file)
    {
        var fields = table.Parquet.DataFields;
        var groups = file.Footer.RowGroups;
        Require(file.HasSchemaOf(TableEncoder.Empty(table)), $"its {table.Name} has other columns");
        Require(groups.Sum(group => group.NumRows) == file.Footer.NumRows, $"its {table.Name} miscounts its rows");
        using var stream = new StrictStream(file.Bytes.OpenRead());
        foreach (var group in groups)
        {
            Require(group.Columns.Count == fields.Length && group.NumRows > 0, $"its {table.Name} lacks columns");
            foreach (var (field, chunk) in fields.Zip(group.Columns))
            {
                var isWhole = chunk.MetaData is { PathInSchema: [var name] } data
                    && name == field.Name
                    && data.NumValues == group.NumRows
                    && ValuesInPages(stream, file, chunk) == group.NumRows;
                if (!isWhole || !IsInRange(field.Name, chunk.MetaData!))
                {
                    var fault = isWhole ? "is out of range" : "is damaged";
                    throw new InvalidDataException($"its {table.Name}.{field.Name} {fault}");
                }
            }
        }
    }

    /// <summary>The other tables agree with <c>profiles</c>.</summary>
    public static void RequireConsistent(
        IReadOnlyList<ProfileOutcome> profiles, Dictionary<TableSchema, ParquetFile> files)
    {
        Require(profiles.All(HasChoiceInRange), "its choice of K is out of range");
        var finished = profiles.Where(profile => profile.HasResult).ToList();
        Require(
            files[ResultTables.Models].Footer.NumRows == finished.Sum(profile => (long)profile.MaxSegments),
            "it lacks a row of models for every K");
        Require(
            !files.TryGetValue(ResultTables.Posteriors, out var posteriors)
                || posteriors.Footer.NumRows == finished.Sum(profile => (long)profile.Points),
            "it lacks a posterior for every point");

        var segments = Read(ResultTables.Segments, files, "first_index", "last_index");
        Require(
            segments.Select(rows => rows.Key).SequenceEqual(finished.Select(profile => profile.Key))
                && finished.Zip(segments).All(pair => Cover(pair.Second, pair.First)),
            "its segments do not cover the profile");

        var changes = Read(ResultTables.ChangePoints, files, "index", "ci_first_index", "ci_last_index");
        var cut = segments.Where(rows => rows.Count > 1).ToList();
        Require(
            changes.Count == cut.Count && cut.Zip(changes).All(pair => Separate(pair.Second, pair.First)),
            "its change-points do not match its segments");
    }

    private static bool HasChoiceInRange(ProfileOutcome p) => p.HasResult
        ? 1 <= p.Segments && p.Segments <= p.SelectedK && p.SelectedK <= p.MaxSegments && p.MaxSegments <= p.Points
        : p.SelectedK == 0;

    private static bool Cover(StoredRows segments, ProfileOutcome profile)
    {
        var firsts = segments.Integers("first_index");
        var lasts = segments.Integers("last_index");
        for (var i = 0; i < segments.Count; i++)
        {
            if (firsts[i] != (i == 0 ? 0 : lasts[i - 1]) + 1 || lasts[i] < firsts[i])
            {
                return false;
            }
        }

        return segments.Count == profile.Segments && lasts[^1] == profile.Points;
    }

    private static bool Separate(StoredRows changes, StoredRows segments)
    {
        var indices = changes.Integers("index");
        var firsts = changes.Integers("ci_first_index");
        var lasts = changes.Integers("ci_last_index");
        var points = segments.Integers("last_index")[^1];
        for (var i = 0; i < changes.Count; i++)
        {
            if (!(2 <= firsts[i] && firsts[i] <= indices[i] && indices[i] <= lasts[i] && lasts[i] <= points))
            {
                return false;
            }
        }

        return changes.Key == segments.Key && indices.SequenceEqual(segments.Integers("first_index")[1..]);
    }

    private static List<StoredRows> Read(
        TableSchema table, Dictionary<TableSchema, ParquetFile> files, params string[] columns)
    {
        using var file = new TableFile(table.Name, table, files[table].Bytes);
        return [.. file.Scan(columns)];
    }

    /// <summary>Goes from header to header. The result is -1 unless the pages fill the chunk exactly.</summary>
    private static long ValuesInPages(Stream stream, ParquetFile file, ColumnChunk chunk)
    {
        var end = file.EndOf(chunk);
        var values = 0L;
        stream.Position = ParquetFile.StartOf(chunk);
        var statedEnd = stream.Position + chunk.MetaData!.TotalCompressedSize;
        while (stream.Position < end)
        {
            var page = Thrift.ReadPageHeader(stream);
            values += page.DataPageHeader?.NumValues ?? 0;
            stream.Position += page.CompressedPageSize >= 0 ? page.CompressedPageSize : end;
        }

        return stream.Position == end && statedEnd == end ? values : -1;
    }

    private static bool IsInRange(string column, ColumnMetaData chunk)
    {
        var isProbability = column.Contains("probability", StringComparison.Ordinal)
            || column is "ci_mass" or "existence";
        if (!(isProbability || column is "mean" or "posterior_mean") || chunk.Statistics?.NullCount == chunk.NumValues)
        {
            return true;
        }

        static double Number(byte[]? stored) =>
            stored is { Length: sizeof(double) } ? BinaryPrimitives.ReadDoubleLittleEndian(stored) : double.NaN;

        var least = Number(chunk.Statistics?.MinValue);
        var greatest = Number(chunk.Statistics?.MaxValue);
        return isProbability
            ? least >= -Rounding && greatest <= 1 + Rounding
            : double.IsFinite(least) && double.IsFinite(greatest);
    }
}
