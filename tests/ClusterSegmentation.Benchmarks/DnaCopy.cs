using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks;

/// <summary>Runs DNAcopy's circular binary segmentation on the same values.</summary>
internal static class DnaCopy
{
    private const string SegmentAll = "for (profile in profiles) segment(profile, verbose = 0)";

    private const string Preamble = """
        suppressMessages(library(DNAcopy))
        input <- file(commandArgs(TRUE)[1], "rb")
        profiles <- list()
        while (length(n <- readBin(input, "integer"))) profiles[[length(profiles) + 1]] <- CNA(readBin(input, "double", n), rep(1, n), seq_len(n))

        """;

    /// <summary>Each profile's change-points, or null where R or DNAcopy is missing.</summary>
    public static async Task<int[][]?> SegmentAsync(IEnumerable<double[]> profiles, bool tuned)
    {
        var call = tuned ? """segment(smooth.CNA(profile), undo.splits = "sdundo", undo.SD = 2, verbose = 0)""" : "segment(profile, verbose = 0)";
        try
        {
            var (output, _) = await RunAsync(profiles, $$"""for (profile in profiles) { set.seed(1); cat({{call}}$output$loc.start, "\n") }""");
            return [.. output.Trim().Split('\n').Select(line => line.Trim().Split(' ')[1..].Select(i => (int)double.Parse(i, CultureInfo.InvariantCulture)).ToArray())];
        }
        catch (InvalidOperationException error)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return null;
        }
    }

    /// <summary>The seconds that <c>segment</c> takes, without starting R or reading the values.</summary>
    public static async Task<double> TimeAsync(IEnumerable<double[]> profiles)
    {
        var (output, _) = await RunAsync(profiles, $"""set.seed(1); cat(system.time({SegmentAll})[["elapsed"]])""");
        return double.Parse(output, CultureInfo.InvariantCulture);
    }

    /// <summary>The seconds of the whole Rscript process, which reads sorted values and writes nothing.</summary>
    public static async Task<double> TimeProcessAsync(IEnumerable<double[]> profiles) =>
        (await RunAsync(profiles, $"set.seed(1); {SegmentAll}")).Seconds;

    private static async Task<(string Output, double Seconds)> RunAsync(IEnumerable<double[]> profiles, string script)
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder["run.R"], Preamble + script);
        await File.WriteAllBytesAsync(folder["values"], [.. profiles.SelectMany(p => BitConverter.GetBytes(p.Length).Concat(MemoryMarshal.AsBytes(p.AsSpan()).ToArray()))]);
        try
        {
            var clock = Stopwatch.StartNew();
            var result = await Processes.RunAsync(new ProcessStartInfo("Rscript", [folder["run.R"], folder["values"]]), TimeSpan.FromHours(1));
            return result.ExitCode == 0 ? (result.Output, clock.Elapsed.TotalSeconds) : throw Missing(result.Error);
        }
        catch (Win32Exception error)
        {
            throw Missing(error.Message);
        }
    }

    private static InvalidOperationException Missing(string detail) => new($"DNAcopy did not run. Install r-bioc-dnacopy. {detail}");
}
