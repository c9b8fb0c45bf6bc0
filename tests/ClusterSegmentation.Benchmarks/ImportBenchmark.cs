using System.Globalization;
using ClusterSegmentation.Testing;
using DuckDB.NET.Data;

namespace ClusterSegmentation.Benchmarks;

internal sealed class ImportBenchmark : IBenchmark
{
    private const int Repeats = 3;

    public string Name => "import";

    public string Description => "[ROWS] CPU time of importing a TSV beside DuckDB's, and memory at ten times the size. Needs GNU time and 5 GB of scratch space.";

    public async Task RunAsync(string[] arguments)
    {
        var rows = arguments is [var given] ? long.Parse(given, CultureInfo.InvariantCulture) : 10_000_000;
        using var folder = new TempFolder();
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();

        WriteTable(duck, folder["points.tsv"], rows);
        var (ours, theirs) = (new List<(double Seconds, double Megabytes)>(), new List<double>());
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            ours.Add(await ImportAsync(folder));
            var before = Environment.CpuUsage.TotalTime;
            Execute(duck, $"COPY (FROM '{folder["points.tsv"]}') TO '{folder["duck.parquet"]}'");
            theirs.Add((Environment.CpuUsage.TotalTime - before).TotalSeconds);
        }

        var (small, reference) = (ours.Order().ElementAt(Repeats / 2), theirs.Order().ElementAt(Repeats / 2));
        Console.WriteLine("| Rows | Program | CPU seconds | Against DuckDB | Peak memory, MB |\n|---|---|---|---|---|");
        Console.WriteLine($"| {rows:N0} | DuckDB | {reference:F1} | 1.00 | |");
        Console.WriteLine($"| {rows:N0} | clusterseg import | {small.Seconds:F1} | {small.Seconds / reference:F2} | {small.Megabytes:F0} |");

        WriteTable(duck, folder["points.tsv"], 10 * rows);
        var large = await ImportAsync(folder);
        Console.WriteLine($"| {10 * rows:N0} | clusterseg import | {large.Seconds:F1} | | {large.Megabytes:F0} |");
    }

    /// <summary>Samples of 20 chromosomes in 50,000 bins each, with four decimals as CNVkit and GATK roughly have.</summary>
    private static void WriteTable(DuckDBConnection duck, string path, long rows) => Execute(duck, $"""
        COPY (SELECT 'sample' || i // 1000000 AS sample, 'chr' || (i // 50000 % 20 + 1) AS chromosome, i % 50000 * 3000 + 1 AS start, i % 50000 * 3000 + 3000 AS "end",
                     ((hash(i) % 20001) / 10000 - 1)::DECIMAL(9, 4) AS value FROM range({rows}) t(i)) TO '{path}' (DELIMITER '\t')
        """);

    private static async Task<(double Seconds, double Megabytes)> ImportAsync(TempFolder folder)
    {
        var result = await Processes.RunAsync("time", "--format=%U %S %M", Processes.Clusterseg, "import", folder["points.tsv"], "--out", folder["shards"]);
        if (result.ExitCode != 0)
        {
            throw new InvalidOperationException(result.Error);
        }

        var usage = result.Error.TrimEnd().Split('\n')[^1].Split(' ').Select(field => double.Parse(field, CultureInfo.InvariantCulture)).ToArray();
        return (usage[0] + usage[1], usage[2] / 1024);
    }

    private static void Execute(DuckDBConnection duck, string sql)
    {
        using var command = duck.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
