using System.Diagnostics;
using System.Text.Json;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Cli.Tests.Running;

public sealed class StopTests
{
    [SkippableFact]
    public async Task Each_signal_stops_a_long_profile_within_5_seconds_and_status_follows_the_run()
    {
        Skip.If(OperatingSystem.IsWindows());
        using var temp = new TempFolder();
        var input = Tables.Write(temp["long.parquet"], Tables.Cohort(samples: 2, chromosomes: 1, points: 300_000));
        foreach (var (signal, code) in
            new[] { ("TERM", 143), ("USR2", OperatingSystem.IsLinux() ? 140 : 159), ("INT", 130) })
        {
            using var run = new RunProcess(input, temp["out"], "--engine", "dense", "--workers", "1");
            await run.UntilAsync(() => run.Status is { State: RunState.Running, Running: 1 });
            if (signal == "TERM")
            {
                var second = await Processes.ClustersegAsync("run", input, "--out", temp["out"], "--restart");
                Assert.Equal(2, second.ExitCode);
                Assert.Contains("already running", second.Error);

                var status = JsonElement.Parse(
                    (await Processes.ClustersegAsync("status", temp["out"], "--json")).Output);
                Assert.Equal(
                    [0, 1, 1, 0], new[] { "done", "running", "waiting", "failed" }.Select(
                        name => status.GetProperty(name).GetInt32()));
                Assert.Equal(1, status.GetProperty("workers")[0].GetProperty("threads").GetInt32());
            }

            await run.SignalAsync(signal);
            var clock = Stopwatch.StartNew();
            var result = await run.EndAsync();
            Assert.InRange(clock.Elapsed.TotalSeconds, 0, 5);
            Assert.Equal(code, result.ExitCode);
            Assert.Equal((RunState.Stopped, 0, 2), (run.Status.State, run.Status.Running, run.Status.Waiting));
        }
    }

    [SkippableFact]
    public async Task A_disk_that_fills_in_any_stage_stops_the_run_with_a_clear_message_and_leaves_it_resumable()
    {
        using var temp = new TempFolder();
        StagedCohort.Write(temp["in"], points: 600);
        await Processes.ClustersegAsync("run", temp["in"], "--out", temp["calm"]);
        await using var disk = await SmallDisk.MountAsync(temp["disk"]);
        var folder = temp["disk/out"];
        var seen = new HashSet<string>();

        // Each start has a little more room than the last, and so gets further.
        var stops = 0;
        for (var kilobytes = 16; ; kilobytes *= 2, stops++)
        {
            disk.Fill(kilobytes);
            var run = await Processes.ClustersegAsync("run", temp["in"], "--out", folder, "--file-size", "0.2");
            disk.Free();
            if (run.ExitCode == 0)
            {
                break;
            }

            Assert.True(run.ExitCode == 1 && run.Error.Contains("The disk is full"), run.Error);
            Assert.DoesNotContain("   at ", run.Error);
            if (StagedCohort.Shows(folder, ("profiles", "part-*.parquet")))
            {
                Tables.AssertSound(folder);
                Assert.Subset(Tables.Computations(folder), seen);
                seen = Tables.Computations(folder);
            }
        }

        Assert.True(stops >= 5);
        Assert.Subset(Tables.Computations(folder), seen);
        Tables.AssertEqual(temp["calm"], folder);
    }
}
