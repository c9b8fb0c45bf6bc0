using System.Text;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Cli.Tests.Running;

public sealed class PostgresJournalTests
{
    [SkippableFact]
    public async Task A_run_holds_its_journal_alone_pauses_through_an_outage_and_shows_no_password()
    {
        await using var server = await PostgresServer.CreateAsync();
        using var temp = new TempFolder();
        var input = Tables.Write(temp["in.parquet"], Tables.Cohort(samples: 30, chromosomes: 5, points: 1500));
        string[] dense = ["--engine", "dense", "--max-segments", "20"];
        Assert.Equal(0, (await Processes.ClustersegAsync(["run", input, "--out", temp["calm"], .. dense])).ExitCode);

        using var run = new RunProcess(input, temp["out"], ["--journal", server.Url, "--workers", "1", .. dense]);
        await run.UntilAsync(() => File.Exists(temp["out/run.json"]) && Directory.Exists(temp["out/.state/spool"]));
        await run.SignalAsync("STOP");
        var second = await Processes.ClustersegAsync("run", input, "--out", temp["other"], "--journal", server.Url);
        var wrong = await Processes.ClustersegAsync("run", input, "--out", temp["other"], "--journal", server.Url.Replace("Zq7secret", "Zq7secretX"));
        await server.StopAsync();
        await run.SignalAsync("CONT");

        await run.UntilAsync(() => run.Status.State == RunState.Paused);
        Assert.Equal(RunState.Paused, run.Status.State);
        await Task.Delay(1000);
        await server.StartAsync();
        var result = await run.EndAsync();

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains("paused", result.Error);
        Tables.AssertEqual(temp["calm"], temp["out"]);
        Assert.False(File.Exists(temp["out/.state/journal.db"]));
        Assert.Equal((2, 2), (second.ExitCode, wrong.ExitCode));
        Assert.Contains("already running on the journal", second.Error);
        Assert.Contains("the password in PGPASSWORD", wrong.Error);

        var files = Directory.GetFiles(temp["out"], "*", SearchOption.AllDirectories).Select(path => Encoding.Latin1.GetString(File.ReadAllBytes(path)));
        Assert.All(files.Concat(new[] { result, second, wrong }.Select(r => r.Output + r.Error)), text => Assert.DoesNotContain("Zq7secret", text, StringComparison.Ordinal));
    }
}
