using System.Globalization;
using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Report;

internal sealed class ReportBenchmark : IBenchmark
{
    public string Name => "report";

    public string Description => "[SAMPLES [FOLDER]] Memory, time and size of the report of a large cohort. Needs GNU time and 1.5 GB of scratch space; FOLDER is kept.";

    public async Task RunAsync(string[] arguments)
    {
        var design = new CopyNumberDesign { Samples = arguments is [var samples, ..] ? int.Parse(samples, CultureInfo.InvariantCulture) : 1000, Points = 30_000 };
        using var scratch = new TempFolder();
        var results = arguments is [_, var kept] ? kept : scratch["results"];
        if (!Directory.Exists(results))
        {
            await SyntheticResults.WriteAsync(results, design);
        }

        var report = await Processes.RunAsync("time", "--format=%U %S %M", Processes.Clusterseg, "report", results);
        if (report.ExitCode != 0)
        {
            throw new InvalidOperationException(report.Error);
        }

        var usage = report.Error.TrimEnd().Split('\n')[^1].Split(' ').Select(field => double.Parse(field, CultureInfo.InvariantCulture)).ToArray();

        // The first page loads everything but the samples' own files.
        var files = new DirectoryInfo(Path.Combine(results, "report")).GetFiles("*", SearchOption.AllDirectories).ToLookup(file => file.Name.StartsWith("sample-", StringComparison.Ordinal), file => file.Length / 1e6);
        Console.WriteLine("| Samples × points | CPU seconds | Peak memory, MB | First page with its scripts and data, MB | Largest sample, MB | Whole site, MB |\n|---|---|---|---|---|---|");
        Console.WriteLine(
            $"| {design.Samples:N0} × {design.Points:N0} | {usage[0] + usage[1]:F0} | {usage[2] * 1024 / 1e6:F0} | {files[false].Sum():F1} | {files[true].Max():F2} | {files.Sum(kind => kind.Sum()):F0} |");
    }
}
