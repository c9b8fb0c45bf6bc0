using System.Diagnostics;
using Xunit;

namespace ClusterSegmentation.Testing;

public sealed record ProcessResult(int ExitCode, string Output, string Error);

/// <summary>Runs real programs.</summary>
public static class Processes
{
    /// <summary>The program as built beside a project that references it.</summary>
    public static string Clusterseg { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "clusterseg.exe" : "clusterseg");

    public static Task<ProcessResult> ClustersegAsync(params string[] arguments) => RunAsync(Clusterseg, arguments);

    /// <summary>Runs clusterseg, asserts exit code 0 and returns its standard output.</summary>
    public static async Task<string> GetOutputAsync(params string[] arguments)
    {
        var result = await ClustersegAsync(arguments);
        Assert.True(result.ExitCode == 0, $"{string.Join(' ', arguments)}: {result.Error}");
        return result.Output;
    }

    public static Task<ProcessResult> RunAsync(string program, params string[] arguments) => RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<ProcessResult> RunAsync(ProcessStartInfo start, TimeSpan? limit = null)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var timeout = new CancellationTokenSource(limit ?? TimeSpan.FromMinutes(10));
        var result = await Process.RunAndCaptureTextAsync(start, timeout.Token);
        return new ProcessResult(result.ExitStatus.ExitCode, result.StandardOutput, result.StandardError);
    }
}
