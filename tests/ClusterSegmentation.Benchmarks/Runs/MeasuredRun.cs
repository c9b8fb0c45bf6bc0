using System.Globalization;
using ClusterSegmentation.Testing;
using DuckDB.NET.Data;

namespace ClusterSegmentation.Benchmarks.Runs;

/// <summary>One whole <c>clusterseg run</c> process, as GNU time and its own tables report it.</summary>
internal sealed record MeasuredRun(double Wall, double Cpu, double Megabytes, double Inference, double OutputMegabytes, int Files, double Computing)
{
    public static readonly string[] Dense = ["--engine", "dense", "--max-segments", "20"];

    public static async Task<MeasuredRun> RunAsync(string input, string[] options, int? pinnedTo = null)
    {
        using var folder = new TempFolder();
        string[] pin = pinnedTo is null ? [] : ["taskset", "--cpu-list", $"{pinnedTo}"];
        var run = Processes.RunAsync("time", ["--format=%e %U %S %M", .. pin, Processes.Clusterseg, "run", input, "--out", folder.Root, .. options]);
        var computing = await ComputeThreads.WatchAsync(folder.Root, run);
        var result = await run;
        if (result.ExitCode != 0)
        {
            throw new InvalidOperationException(result.Error);
        }

        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var command = duck.CreateCommand();
        command.CommandText = $"SELECT sum(seconds) FROM '{folder["profiles"]}/*.parquet'";
        var usage = result.Error.TrimEnd().Split('\n')[^1].Split(' ').Select(field => double.Parse(field, CultureInfo.InvariantCulture)).ToArray();
        var files = new DirectoryInfo(folder.Root).GetFiles("*.parquet", SearchOption.AllDirectories);
        return new MeasuredRun(usage[0], usage[1] + usage[2], usage[3] * 1024 / 1e6, (double)command.ExecuteScalar(), files.Sum(file => file.Length) / 1e6, files.Length, computing);
    }

    public static int Argument(string[] arguments, int otherwise) => arguments is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : otherwise;
}
