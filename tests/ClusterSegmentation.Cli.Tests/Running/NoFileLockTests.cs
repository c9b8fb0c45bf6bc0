using System.Diagnostics;
using System.Text.Json;
using ClusterSegmentation.Batch.Locking;
using ClusterSegmentation.Cli.Tests.Cluster;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Real processes on a disk without file locks, which a switch of .NET stands in for.</summary>
public sealed class NoFileLockTests : IDisposable
{
    private readonly TempFolder temp = new();
    private readonly string[] run;

    public NoFileLockTests()
    {
        var input = Tables.Write(temp["in.parquet"], Tables.Cohort(samples: 1, chromosomes: 1, points: 50));
        run = ["run", input, "--out", temp["out"]];
    }

    [SkippableFact]
    public async Task A_live_run_keeps_a_second_out_and_a_killed_one_resumes_at_once()
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        using (await StartIdleRunAsync())
        {
            var second = await Processes.RunAsync(Unlocked(run));
            Assert.Equal(2, second.ExitCode);
            Assert.Contains("already running", second.Error);
            Assert.NotEqual("stopped", await StateAsync());
        }

        Assert.Equal("stopped", await StateAsync());
        var resumed = await Processes.RunAsync(Unlocked(run));
        Assert.True(resumed.ExitCode == 0, resumed.Error);
        Assert.DoesNotContain("Waiting up to", resumed.Error);
        Assert.Empty(Claimant.In(temp["out"]));
    }

    [Fact]
    public async Task A_run_whose_claim_was_taken_stops()
    {
        using var first = await StartIdleRunAsync();

        File.Delete(Assert.Single(Claimant.In(temp["out"])).Location);

        await first.ExpectExitAsync(1);
        await first.ExpectAsync("another run takes over");
    }

    public void Dispose() => temp.Dispose();

    private static ProcessStartInfo Unlocked(string[] arguments) =>
        new(Processes.Clusterseg, arguments) { Environment = { ["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1" } };

    /// <summary>It waits for workers that never come.</summary>
    private async Task<NodeProcess> StartIdleRunAsync()
    {
        var process = new NodeProcess(Unlocked([.. run, "--workers", "0", "--listen", "127.0.0.1:0"]));
        await process.ExpectAsync("Listening on");
        return process;
    }

    private async Task<string> StateAsync()
    {
        var status = await Processes.RunAsync(Unlocked(["status", temp["out"], "--json"]));
        return JsonElement.Parse(status.Output).GetProperty("state").GetString();
    }
}
