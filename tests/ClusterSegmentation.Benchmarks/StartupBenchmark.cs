using System.Diagnostics;
using ClusterSegmentation.Benchmarks.Accuracy;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks;

internal sealed class StartupBenchmark : IBenchmark
{
    private const int Repeats = 9;
    private const string Chromosome = "snp_tumour_chr1";

    public string Name => "startup";

    public string Description =>
        "[PROGRAM]  The installed tool beside Rscript with DNAcopy on one real chromosome, as whole processes.";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new TempFolder();
        var program = arguments is [var installed] ? installed : await InstallAsync(folder);
        var input = Repository.Shared("data", $"{Chromosome}.parquet");
        var profiles = PublicProfile.Read(Chromosome).ConvertAll(profile => profile.Values);

        // The two take turns, so that a slow spell of the machine falls on both.
        var ours = new List<double>();
        var theirs = new List<double>();
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            ours.Add(await TimeAsync(program, "run", input, "--out", folder[$"results{repeat}"]));
            theirs.Add(await DnaCopy.TimeProcessAsync(profiles));
        }

        Console.WriteLine($"| Points | clusterseg, s | Rscript, s | Ratio of medians of {Repeats} |");
        Console.WriteLine("|---|---|---|---|");
        Console.WriteLine($"| {profiles.Sum(values => values.Length):N0} | {Median(ours):F2} | {Median(theirs):F2} "
            + $"| {Median(ours) / Median(theirs):F2} |");
    }

    private static double Median(List<double> seconds) => seconds.Order().ElementAt(seconds.Count / 2);

    /// <summary>Packs the checkout and installs it as docs/install.md does.</summary>
    private static async Task<string> InstallAsync(TempFolder folder)
    {
        // A version of its own, so that no package cached from an earlier run can stand in for this one.
        var version = $"0.0.0-startup{DateTimeOffset.UtcNow.ToUnixTimeSeconds()}";
        var packing = await TimeAsync(
            "dotnet", "pack", Repository.PathOf("src", "ClusterSegmentation.Cli"), $"-p:Version={version}",
            "--output", folder["packages"], "--artifacts-path", folder["build"], "--disable-build-servers");
        await Console.Error.WriteLineAsync($"Packed in {packing:F0} s.");
        await TimeAsync(
            "dotnet", "tool", "install", "clusterseg", "--version", version,
            "--source", folder["packages"], "--tool-path", folder["tool"]);
        return folder["tool/clusterseg"];
    }

    private static async Task<double> TimeAsync(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var result = await Processes.RunAsync(program, arguments);
        return result.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException(result.Output + result.Error);
    }
}
