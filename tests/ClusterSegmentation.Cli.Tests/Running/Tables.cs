using DuckDB.NET.Data;

namespace ClusterSegmentation.Testing;

/// <summary>Writes shards and reads result folders with DuckDB, which shares no code with the program.</summary>
internal static class Tables
{
    public static readonly string[] Names =
        ["profiles", "models", "segments", "change_points", "posteriors", "change_point_posteriors"];

    /// <summary>
    /// A query for a cohort with one step in every profile. Samples are named by their numbers from <paramref
    /// name="first"/> on.
    /// </summary>
    public static string Cohort(int samples, int chromosomes, int points, int first = 1) => $"""
        SELECT 's' || s AS sample, 'chr' || c AS chromosome, 1000 * i AS position,
               (i > {points} * (1 + s % 3) / 4)::INT + (hash(s * 1000003 + c * 10007 + i) % 1000 + hash(s * 999983 + c * 9973 - i) % 1000 - 999.0) / 3000 AS value
        FROM range({first}, {first + samples}) a(s), range(1, {chromosomes + 1}) b(c), range(1, {points + 1}) d(i) ORDER BY s, c, i
        """;

    public static string Write(string path, string query)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        Query($"COPY ({query}) TO '{path}' (FORMAT parquet, ROW_GROUP_SIZE 2048)");
        return path;
    }

    public static string WriteCsv(string path, string query)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        Query($"COPY ({query}) TO '{path}' (FORMAT csv)");
        return path;
    }

    public static string From(string folder, string table) => $"read_parquet('{folder}/{table}/*.parquet')";

    /// <summary>Each row as its cells joined by '|'.</summary>
    public static List<string> Query(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:;threads=1");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        var rows = new List<string>();
        while (reader.Read())
        {
            rows.Add(
                string.Join(
                    '|', Enumerable.Range(0, reader.FieldCount)
                        .Select(i => reader.IsDBNull(i) ? "null" : reader.GetValue(i))));
        }

        return rows;
    }

    public static List<string> Select(string folder, string table, string columns, string where = "true") =>
        Query($"SELECT {columns} FROM {From(folder, table)} WHERE {where} ORDER BY ALL");

    /// <summary>A line for each profile that changes if it is computed again.</summary>
    public static HashSet<string> Computations(string folder) =>
        [.. Select(folder, "profiles", "sample, chromosome, part, seconds, worker")];

    /// <summary>Every table has the same rows, each as often, <c>seconds</c> and <c>worker</c> aside.</summary>
    public static void AssertEqual(string expected, string actual)
    {
        var tables = Names
            .Concat(["segment_posteriors", "samples"])
            .Where(
                table =>
                    Directory.Exists(Path.Combine(expected, table)) || Directory.Exists(Path.Combine(actual, table)));
        string Rows(string folder, string table) =>
            $"(SELECT * {(table == "profiles" ? "EXCLUDE (seconds, worker)" : "")} FROM {From(folder, table)})";
        string Only(string folder, string other, string table) =>
            $"(SELECT '{table} only in {folder}: ' || t::VARCHAR FROM ({Rows(folder, table)} EXCEPT ALL "
            + $"{Rows(other, table)}) t LIMIT 2)";
        Assert.NotEmpty(Select(expected, "profiles", "sample"));
        Assert.Equal(
            "", string.Join(
                '\n', Query(
                    string.Join(
                        " UNION ALL ", tables.SelectMany(
                            table => new[] { Only(expected, actual, table), Only(actual, expected, table) })))));
    }

    /// <summary>What must hold at every moment: no row twice, and every listed profile whole.</summary>
    public static void AssertSound(string folder)
    {
        string[] keys = ["", "k", "first_index", "number", "index", "number, index"];
        var twice = Names.Zip(
            keys, (table, key) =>
                $"(SELECT 'twice in {table}: ' || sample FROM {From(folder, table)} GROUP BY sample, chromosome, part, "
                + $"{key} HAVING count(*) > 1 LIMIT 1)");
        var partial = new[] { ("posteriors", "n_points"), ("segments", "n_segments"), ("models", "max_segments") }.Select(check => $"""
            (SELECT 'partly in {check.Item1}: ' || sample FROM {From(folder, "profiles")}
             LEFT JOIN (SELECT sample, chromosome, part, count(*) AS n FROM {From(folder, check.Item1)} GROUP BY ALL) USING (sample, chromosome, part)
             WHERE status = 'ok' AND n IS DISTINCT FROM {check.Item2} LIMIT 1)
            """);
        Assert.Empty(Query(string.Join(" UNION ALL ", twice.Concat(partial))));
    }
}
