using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Formats.Results;

/// <summary>Consecutive rows of one profile within a row group.</summary>
internal readonly record struct RowRun(ProfileKey Key, int Group, int Offset, int Count);

/// <summary>One open Parquet file of a result table.</summary>
internal sealed class TableFile : IDisposable
{
    private static readonly string[] KeyColumns = ["sample", "chromosome", "part"];

    private readonly TableSchema table;
    private readonly StrictStream stream;
    private readonly DataField[] fields;

    /// <param name="path">The file.</param>
    /// <param name="table">Its table, of which it may lack the latest columns.</param>
    /// <param name="content">Its bytes, if they are not to be read from the path.</param>
    public TableFile(string path, TableSchema table, Blob? content = null)
    {
        Path = path;
        this.table = table;
        stream = Guard(() => new StrictStream(content?.OpenRead() ?? OpenShared(path)));
        try
        {
            Reader = Guard(() => ParquetReader.CreateAsync(stream).Finish());
        }
        catch
        {
            stream.Dispose();
            throw;
        }

        fields = Reader.Schema.GetDataFields();
    }

    public string Path { get; }

    public ParquetReader Reader { get; }

    public int Groups => Reader.RowGroupCount;

    /// <summary>Every column after the keys: the table's, then any that a later release added.</summary>
    public string[] ValueColumns => [.. table.Columns.Concat(fields).Select(column => column.Name).Except(KeyColumns)];

    public List<RowRun> Runs(int group) => Guard(() =>
    {
        using var rows = Reader.OpenRowGroupReader(group);
        var samples = ReadTexts(rows, Field("sample"));
        if (table.IsAboutSamples)
        {
            return [.. samples.Select((sample, row) => new RowRun(ProfileKey.OfSample(sample ?? ""), group, row, 1))];
        }

        var chromosomes = ReadTexts(rows, Field("chromosome"));
        var parts = (long[])ReadColumn(rows, Field("part")).Values;
        ProfileKey KeyAt(int row) => new(samples[row] ?? "", chromosomes[row] ?? "", (int)parts[row]);

        var runs = new List<RowRun>();
        for (int first = 0, next = 1; first < parts.Length; next++)
        {
            if (next == parts.Length || KeyAt(next) != KeyAt(first))
            {
                runs.Add(new RowRun(KeyAt(first), group, first, next - first));
                first = next;
            }
        }

        return runs;
    });

    /// <summary>Reads the named columns of a row group; with no names, every column after the keys.</summary>
    public Column[] Read(int group, string[] columns) => Guard(() =>
    {
        using var rows = Reader.OpenRowGroupReader(group);
        var names = columns.Length > 0 ? columns : ValueColumns;
        return Array.ConvertAll(names, name => AddedLater(name, rows.RowCount) ?? ReadColumn(rows, Field(name)));
    });

    /// <summary>Each profile's rows in the stored order.</summary>
    public IEnumerable<StoredRows> Scan(params string[] columns)
    {
        for (var group = 0; group < Groups; group++)
        {
            var values = Read(group, columns);
            foreach (var run in Runs(group))
            {
                yield return new StoredRows(run.Key, values, run.Offset, run.Count);
            }
        }
    }

    public void Dispose() => stream.Dispose();

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);

    private static Column ReadColumn(ParquetRowGroupReader rows, DataField field) => field.ClrType switch
    {
        var t when t == typeof(double) => new Column(field.Name, ColumnKind.Real, ReadValues(rows, field, double.NaN)),
        var t when t == typeof(long) =>
            new Column(field.Name, ColumnKind.Integer, ReadValues(rows, field, Column.NullInteger)),
        var t when t == typeof(int) => new Column(
            field.Name,
            ColumnKind.Integer,
            Array.ConvertAll(ReadValues(rows, field, int.MinValue), v => v == int.MinValue ? Column.NullInteger : v)),
        var t when t == typeof(bool) => new Column(field.Name, ColumnKind.Boolean, ReadBooleans(rows, field)),
        var t when t == typeof(ReadOnlyMemory<char>) => new Column(field.Name, ColumnKind.Text, ReadTexts(rows, field)),
        var t => throw new InvalidDataException($"column '{field.Name}' has the type {t.Name}"),
    };

    private static T[] ReadValues<T>(ParquetRowGroupReader rows, DataField field, T missing)
        where T : struct
    {
        var (values, present) = ReadPacked<T>(rows, field);
        if (present is not null)
        {
            for (int row = values.Length - 1, packed = present.AsSpan().Count(1); row >= packed; row--)
            {
                values[row] = present[row] == 1 ? values[--packed] : missing;
            }
        }

        return values;
    }

    private static long[] ReadBooleans(ParquetRowGroupReader rows, DataField field)
    {
        var (values, present) = ReadPacked<bool>(rows, field);
        var packed = 0;
        return [.. Enumerable.Range(0, values.Length).Select(row => present?[row] == 0 ? Column.NullInteger : values[packed++] ? 1 : 0)];
    }

    // Equal neighbours share one string, so a key column costs one allocation per profile.
    private static string?[] ReadTexts(ParquetRowGroupReader rows, DataField field)
    {
        var (values, present) = ReadPacked<ReadOnlyMemory<char>>(rows, field);
        var texts = new string?[values.Length];
        var last = "";
        for (int row = 0, packed = 0; row < texts.Length; row++)
        {
            if (present?[row] != 0)
            {
                var text = values[packed++].Span;
                texts[row] = last = text.SequenceEqual(last) ? last : text.ToString();
            }
        }

        return texts;
    }

    /// <summary>
    /// The values that are not null, packed at the front, and for a nullable column 1 or 0 for each row.
    /// </summary>
    private static (T[] Values, int[]? Present) ReadPacked<T>(ParquetRowGroupReader rows, DataField field)
        where T : struct
    {
        var values = new T[rows.RowCount];
        var present = field.IsNullable ? new int[values.Length] : null;
        if (values.Length > 0)
        {
            rows
                .ReadRawAsync<T>(field, values, present is null ? default(Memory<int>?) : present.AsMemory(), null)
                .Finish();
        }

        return (values, present);
    }

    /// <summary>A column that came after this file was written: null, but for the version of the results.</summary>
    private Column? AddedLater(string name, long rows)
    {
        var later = table.Columns.Skip(table.FirstReleased).FirstOrDefault(column => column.Name == name);
        if (later is null || Array.Exists(fields, field => field.Name == name))
        {
            return null;
        }

        T[] All<T>(T value) => [.. Enumerable.Repeat(value, (int)rows)];
        var text = name == ResultTables.ResultsVersionColumn ? Versions.FirstResults : null;
        return Type.GetTypeCode(later.ClrType) switch
        {
            TypeCode.Double => new Column(name, ColumnKind.Real, All(double.NaN)),
            TypeCode.Int32 or TypeCode.Int64 => new Column(name, ColumnKind.Integer, All(Column.NullInteger)),
            TypeCode.Boolean => new Column(name, ColumnKind.Boolean, All(Column.NullInteger)),
            _ => new Column(name, ColumnKind.Text, All(text)),
        };
    }

    private DataField Field(string name) =>
        Array.Find(fields, field => field.Name == name) ?? throw new InvalidDataException($"it has no column '{name}'");

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FileNotFoundException e)
        {
            throw new UserErrorException(
                $"{Path} was removed while it was being read. If a run is updating this folder, try again.", e);
        }
        catch (Exception e) when (e is not (OutOfMemoryException or UnauthorizedAccessException))
        {
            throw new UserErrorException(
                $"{Path} is not a readable result table ({e.Message.TrimEnd('.')}). "
                + "Remove it and repeat the run command to compute it again.", e);
        }
    }
}
