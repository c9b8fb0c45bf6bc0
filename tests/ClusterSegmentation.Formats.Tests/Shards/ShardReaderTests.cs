using System.Globalization;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;
using DuckDB.NET.Data;

namespace ClusterSegmentation.Formats.Tests.Shards;

public sealed class ShardReaderTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly DuckDBConnection duck = new("DataSource=:memory:");

    public ShardReaderTests() => duck.Open();

    public void Dispose()
    {
        duck.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("V1", "snappy")]
    [InlineData("V2", "zstd")]
    [InlineData("V2", "uncompressed")]
    [InlineData("V2", "gzip")]
    [InlineData("V1", "brotli")]
    [InlineData("V2", "lz4_raw")]
    public async Task Every_numeric_type_reads_as_DuckDB_reads_it(string version, string codec)
    {
        string[] expressions =
        [
            "((h % 4294967296)::BIGINT - 2147483648)::INTEGER", "(h % 4294967296)::UINTEGER", "((h % 65536)::INTEGER - 32768)::SMALLINT", "(h % 256)::UTINYINT",
            "((h % 256)::INTEGER - 128)::TINYINT", "h", "(h::HUGEINT - 9223372036854775808)::BIGINT", "x::FLOAT", "x", "x::DECIMAL(4,1)", "x::DECIMAL(9,3)",
            "x::DECIMAL(18,4)", "(x * 1e6)::DECIMAL(18,9)", "x::DECIMAL(30,6)", "x::DECIMAL(38,30)", "(h % 3)::INTEGER - 1", "(h % 3)::DECIMAL(9,2)", "NULL::DOUBLE", "NULL::INTEGER",
        ];
        var columns = expressions.SelectMany((e, i) => new[] { $"{e} AS dense{i}", $"CASE WHEN h % 7 > 1 THEN {e} END AS sparse{i}" });
        var path = Write(
            $"SELECT 1 AS chromosome, i AS position, {string.Join(',', columns)} FROM (SELECT i, hash(i) AS h, (hash(i) % 2000003) / 1999.0 - 500 AS x FROM range(3000) t(i))",
            $"PARQUET_VERSION {version}, COMPRESSION {codec}, ROW_GROUP_SIZE 2048");

        foreach (var name in Enumerable.Range(0, expressions.Length).SelectMany(i => new[] { $"dense{i}", $"sparse{i}" }))
        {
            var read = await ShardContents.ReadAsync(path, InputOptions.Parse($"value={name}", null));
            Assert.Equal(Numbers(path, name), read.Points.Select(p => p.Value));
        }
    }

    [Theory]
    [InlineData("V1")]
    [InlineData("V2")]
    public async Task Interleaved_rows_are_gathered_by_profile_in_input_order(string version)
    {
        var path = Write(
            "SELECT ['007', 'é/ß', '7'][i % 3 + 1] AS sample, (i % 2 + 1)::TINYINT AS chromosome, (100 - i)::DOUBLE AS position, i AS count, i / 2 AS weight, [i] AS extra FROM range(12) t(i)",
            $"PARQUET_VERSION {version}");

        var read = await ShardContents.ReadAsync(path);

        Assert.Equal(ValueKind.Count, read.Kind);
        Assert.Equal([new("007", "1", 100, 100, 0, 0), new("007", "1", 94, 94, 6, 3), new("é/ß", "2", 99, 99, 1, 0.5), new Point("é/ß", "2", 93, 93, 7, 3.5)], read.Points.Take(4));
        Assert.Equal(12, read.Points.Count);
    }

    [Fact]
    public async Task Hive_folders_give_the_sample_and_the_chromosome()
    {
        var root = Write("SELECT 'a b/007' AS sample, 'chr' || (i * 4 + 2) AS chromosome, 5 AS position, 0.5 AS value FROM range(3) t(i)", "PARTITION_BY (sample, chromosome)");

        var points = new List<Point>();
        foreach (var file in InputFiles.Find([root], []))
        {
            points.AddRange((await ShardContents.ReadAsync(file.Path)).Points);
        }

        Assert.Equal([new("a b/007", "chr2", 5, 5, 0.5), new("a b/007", "chr6", 5, 5, 0.5), new Point("a b/007", "chr10", 5, 5, 0.5)], points);
    }

    [Fact]
    public async Task Null_places_are_counted_and_impossible_ones_fail_their_profile_alone()
    {
        var path = Write("""FROM (VALUES ('1', 10, 19, 1), ('1', NULL, 29, 2), (NULL, 30, 39, 3), ('2', -5, 3, 4), ('3', 50, 40, 5)) t(chromosome, start, "end", value)""");

        var read = await ShardContents.ReadAsync(path);

        Assert.Equal([new("shard", "1", 10, 19, 1), new Point("shard", "1", 0, 0, double.NaN)], read.Points.Take(2));
        Assert.Contains("skipped 1 row", read.Notes);
        Assert.Collection(read.Problems, p => Assert.Contains("position -5", p), p => Assert.Contains("ends at 40", p));
    }

    [Theory]
    [InlineData("i * 100", "i * 100 + 100", null, 101)]
    [InlineData("i * 100", "i * 100 + 100", "one-based", 100)]
    [InlineData("i * 100 + 1", "i * 100 + 100", null, 101)]
    [InlineData("i * 100 + 7", "i * 100 + 50", null, 107)]
    [InlineData("i * 100 + 7", "i * 100 + 50", "zero-based", 108)]
    public async Task Intervals_come_out_one_based(string start, string end, string? coordinates, long secondStart)
    {
        var path = Write($"""SELECT 1 AS chromosome, {start} AS start, {end} AS "end", 0.5 AS value FROM range(5) t(i)""");

        Assert.Equal(secondStart, (await ShardContents.ReadAsync(path, InputOptions.Parse(null, coordinates))).Points[1].Start);
    }

    [Theory]
    [InlineData("1 AS chromosome, 1 AS position", "no value column")]
    [InlineData("1 AS position, 1 AS value", "no chromosome column")]
    [InlineData("1 AS chromosome, 1 AS position, 1 AS value, 2 AS count", "could each be the value")]
    [InlineData("1 AS chromosome, 1 AS position, '0.5' AS value", "'value' holds text")]
    [InlineData("1 AS chromosome, 1 AS position, [0.5] AS value", "'value' holds lists")]
    [InlineData("1 AS chromosome, 1 AS position, true AS value", "'value' holds booleans")]
    [InlineData("1 AS chromosome, DATE '2020-01-01' AS position, 1 AS value", "'position' holds dates")]
    [InlineData("1 AS chromosome, 1.5 AS position, 1 AS value", "not an exact whole number")]
    [InlineData("1 AS chromosome, 123456789::FLOAT AS position, 1 AS value", "not an exact whole number")]
    [InlineData(@"'\xFF'::BLOB AS chromosome, 1 AS position, 1 AS value", "not UTF-8")]
    public async Task What_cannot_be_read_is_refused_by_name(string columns, string expected)
    {
        var path = Write($"SELECT {columns}");

        var error = await Assert.ThrowsAsync<UserErrorException>(() => ShardContents.ReadAsync(path));

        Assert.StartsWith(path, error.Message);
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public async Task A_file_with_no_rows_has_no_points() =>
        Assert.Empty((await ShardContents.ReadAsync(Write("""SELECT 1 AS chromosome, 1 AS start, 2 AS "end", 0.5 AS value WHERE false"""))).Points);

    [Fact(Timeout = 120_000)]
    public async Task Damaged_files_give_points_or_a_clear_error()
    {
        var path = Write("SELECT 's' || i // 50 AS sample, 1 AS chromosome, i::INTEGER AS position, sin(i) AS value FROM range(100) t(i)", "PARQUET_VERSION V2");
        var whole = await File.ReadAllBytesAsync(path);
        var random = new Random(1);
        for (var trial = 0; trial < 400; trial++)
        {
            var truncated = trial % 10 == 0;
            var bytes = truncated ? whole[..random.Next(whole.Length)] : [.. whole];
            if (!truncated)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            await File.WriteAllBytesAsync(path, bytes);
            var error = await Record.ExceptionAsync(() => Task.Run(() => ShardContents.ReadAsync(path)));
            Assert.True(error is UserErrorException || (error is null && !truncated), $"trial {trial}: {error}");
        }
    }

    [SkippableFact]
    public void The_Apache_test_files_read_as_DuckDB_reads_them_or_are_refused()
    {
        var (compared, refused) = (0, new SortedSet<string>(StringComparer.Ordinal));
        foreach (var path in Directory.GetFiles(Needs.Shared("data", "parquet-testing"), "*.parquet"))
        {
            var file = new ParquetFile(InputBytes.Of(path).Bytes);
            var splicer = new ParquetSplicer(file.Footer);
            file.Footer.RowGroups.ForEach(group => splicer.Add(file, group));
            var table = ParquetTable.Open(new InputBytes(path, splicer.Build([])));
            foreach (var column in table.Columns.Where(c => c.Type.Unusable is null))
            {
                List<string> read;
                try
                {
                    read = ReadColumn(table, column);
                }
                catch (UserErrorException)
                {
                    refused.Add(Path.GetFileName(path));
                    continue;
                }

                // DuckDB cannot split byte streams of every type, but that file has each column a second time, plain.
                var twin = path.Contains("extended") ? column.Name.Replace("byte_stream_split", "plain") : column.Name;
                Assert.Equal(column.Type.IsText ? Texts(path, twin) : Numbers(path, twin).Select(Show), read);
                compared++;
            }
        }

        Assert.InRange(compared, 130, int.MaxValue);
        Assert.Equal(["byte_stream_split_extended.gzip.parquet", "hadoop_lz4_compressed.parquet"], refused);
    }

    /// <summary>Arrow's Rust writer lists PLAIN for every column, which leaves the reader only the library's 32-bit decoder.</summary>
    [SkippableFact]
    public async Task Deltas_of_a_full_32_bits_read_when_other_encodings_are_listed_too()
    {
        var path = Needs.Shared("data", "parquet-testing", "delta_binary_packed.parquet");
        await using var reader = await Parquet.ParquetReader.CreateAsync(path);
        reader.Metadata.RowGroups[0].Columns.ForEach(chunk => chunk.MetaData.Encodings.Add(Parquet.Meta.Encoding.PLAIN));

        var element = reader.Metadata.Schema.Single(element => element.Name == "int_value");
        var column = new ParquetColumn(InputBytes.Of(path), reader, element, firstGroup: 0);

        Assert.Equal(Numbers(path, "int_value"), column.ReadNumbers(0, default));
    }

    /// <summary>parquet-mr wrote it, with checksums and no compression that would notice the damage.</summary>
    [SkippableFact]
    public void A_flipped_bit_fails_its_pages_checksum()
    {
        var path = Needs.Shared("data", "parquet-testing", "int32_with_null_pages.parquet");
        var chunk = ParquetTable.Open(InputBytes.Of(path)).Footer.RowGroups[0].Columns[0];
        var bytes = File.ReadAllBytes(path);
        double[] Read() => ParquetTable.Open(new InputBytes(path, Blob.Of(bytes))).Columns[0].ReadNumbers(0, default);
        Assert.Equal(1000, Read().Length);

        bytes[ParquetFile.StartOf(chunk) + chunk.MetaData.TotalCompressedSize - 1] ^= 1;

        Assert.Contains("does not have its checksum", Assert.Throws<UserErrorException>(Read).Message);
    }

    private static string Show(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    private static List<string> ReadColumn(ParquetTable table, ParquetColumn column)
    {
        var (cells, names) = (new List<string>(), new NameTable());
        for (var group = 0; group < table.RowGroupCount; group++)
        {
            if (column.Type.IsText)
            {
                var numbers = new int[table.RowCount(group)];
                column.ReadNames(group, names, numbers, default);
                cells.AddRange(numbers.Select(number => number < 0 ? "" : names[number]));
            }
            else
            {
                cells.AddRange((column.ReadNumbers(group, default)).Select(Show));
            }
        }

        return cells;
    }

    private string Write(string query, string settings = "COMPRESSION snappy")
    {
        using var command = duck.CreateCommand();
        command.CommandText = $"COPY ({query}) TO '{folder["shard.parquet"]}' (FORMAT parquet, {settings})";
        command.ExecuteNonQuery();
        return folder["shard.parquet"];
    }

    /// <summary>Decimals go through their text, which rounds once.</summary>
    private List<double> Numbers(string path, string column) =>
        Query($"""SELECT CASE WHEN typeof("{column}") = 'FLOAT' THEN "{column}"::DOUBLE ELSE "{column}"::VARCHAR::DOUBLE END FROM '{path}'""", double.NaN);

    private List<string> Texts(string path, string column) =>
        Query($"""SELECT "{column}"::VARCHAR FROM read_parquet('{path}', binary_as_string = true)""", "");

    private List<T> Query<T>(string sql, T missing)
    {
        using var command = duck.CreateCommand();
        command.CommandText = sql;
        using var rows = command.ExecuteReader();
        var values = new List<T>();
        while (rows.Read())
        {
            values.Add(rows.IsDBNull(0) ? missing : rows.GetFieldValue<T>(0));
        }

        return values;
    }
}
