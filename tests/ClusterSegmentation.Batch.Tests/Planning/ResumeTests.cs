using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tests.Planning;

public sealed class ResumeTests : TestRun
{
    public ResumeTests()
    {
        Shard("a", Tables.Cohort(samples: 3, chromosomes: 2, points: 60));
        Shard("b", Tables.Cohort(samples: 3, chromosomes: 2, points: 60, first: 4));
    }

    /// <summary>The default preset learns from the whole sample, so a change to one profile touches them all.</summary>
    [Theory]
    [InlineData("", "s1|chr1 s1|chr2 s4|chr1 s4|chr2 s7|chr1")]
    [InlineData("preset=paper", "s1|chr1 s4|chr1 s7|chr1")]
    public async Task A_new_or_changed_shard_has_only_the_profiles_that_it_touches_computed(
        string options, string touched)
    {
        await RunAsync(options);
        var before = Tables.Computations(Out);
        Shard(
            "b", $"SELECT * REPLACE (value + (sample = 's4' AND chromosome = 'chr1' AND position = 5000)::INT AS "
            + $"value) FROM ({Tables.Cohort(2, 2, 60, first: 4)})");
        Shard(
            "c",
            $"FROM ({Tables.Cohort(1, 1, 90)}) WHERE position > 60000 UNION ALL ({Tables.Cohort(1, 1, 60, first: 7)})");

        await RunAsync(options);

        Assert.Equal(touched.Split(' '), Tables.Computations(Out).Except(before).Select(row => row[..7]).Order());
        await AssertUndisturbedAsync(options);
    }

    [Fact]
    public async Task A_finished_run_rewrites_no_table_and_imports_nothing_again()
    {
        Tables.Query($"COPY ({Tables.Cohort(1, 1, 60, first: 8)}) TO '{Temp["in/text.csv"]}'");
        await RunAsync();
        string[] Stamps() => [.. Directory.GetFiles(Out, "*.parquet", SearchOption.AllDirectories).Order().Select(path => $"{path} {File.GetLastWriteTimeUtc(path):O}")];
        var before = Stamps();
        Messages.Clear();

        Assert.Equal(new(13, 13, 0), (await RunAsync()).Profiles);

        Assert.Equal(Tables.Names.Length + 2, before.Length);
        Assert.Equal(before, Stamps());
        Assert.Contains(Messages, message => message.Contains("text.csv"));
    }

    [Fact]
    public async Task A_missing_input_is_refused_by_name_but_a_moved_one_is_known()
    {
        await RunAsync();
        var before = Tables.Computations(Out);
        File.Move(Temp["in/b.parquet"], Temp["moved.parquet"]);

        Assert.Contains(Temp["in/b.parquet"], await RefusalAsync(Request()));
        await RunAsync(Request() with { Inputs = [Temp["in"], Temp["moved.parquet"]] });

        Assert.Equal(before, Tables.Computations(Out));
    }

    [Fact]
    public async Task Other_settings_are_refused_by_name_until_restart()
    {
        await RunAsync("posteriors=full");
        await File.WriteAllTextAsync(Temp["out/notes.txt"], "mine");
        await File.WriteAllTextAsync(Temp["out/segments/notes.txt"], "mine");

        Assert.Contains("--criterion was icl and is now bic", await RefusalAsync(Request("criterion=bic")));
        await RunAsync(Request("criterion=bic") with { Restart = true });

        await AssertUndisturbedAsync("criterion=bic");
        Assert.True(File.Exists(Temp["out/notes.txt"]) && File.Exists(Temp["out/segments/notes.txt"]));
    }

    [Fact]
    public async Task Reading_options_may_change_only_if_no_result_does()
    {
        await RunAsync();
        var before = Tables.Computations(Out);

        await RunAsync("decimal=comma");
        Assert.Contains("--coordinates", await RefusalAsync(Request("coordinates=zero-based")));

        Assert.Equal(before, Tables.Computations(Out));
    }

    [Fact]
    public async Task A_restart_with_no_usable_input_discards_nothing()
    {
        await RunAsync();
        await File.WriteAllTextAsync(Temp["bad.parquet"], "PAR1");

        await RefusalAsync(Request() with { Inputs = [Temp["bad.parquet"]], Restart = true });

        Assert.True(RunManifest.Read(Out).Complete);
        Assert.Equal(12, Tables.Computations(Out).Count);
    }

    [Theory]
    [InlineData("segments/mine.parquet")]
    [InlineData("profiles/part-000001.parquet")]
    [InlineData("run.json")]
    public async Task Files_of_another_origin_are_never_removed(string name)
    {
        var foreign = Tables.Write(Path.Combine(Out, name), "SELECT 1");
        var content = await File.ReadAllBytesAsync(foreign);

        Assert.Contains(foreign, await RefusalAsync(Request() with { Restart = true }));

        Assert.Equal(content, await File.ReadAllBytesAsync(foreign));
    }

    [Fact]
    public async Task Results_may_lie_beside_their_inputs()
    {
        var request = Request() with { Inputs = [Temp["in/**/*.parquet"]], Out = Temp["in"] };
        await RunAsync(request);

        var again = await RunAsync(request);

        Assert.Equal((2, 12), (again.Inputs.Count, again.Profiles.Done));
    }

    [Fact]
    public async Task A_journal_that_outlives_its_result_files_has_them_computed_again()
    {
        var request = Request() with { State = Temp["state"] };
        await RunAsync(request);
        Directory.Delete(Temp["out/segments"], recursive: true);
        await RunAsync(request);
        await AssertUndisturbedAsync();

        await File.WriteAllTextAsync(Directory.GetFiles(Temp["out/models"])[0], "cut short");
        await RunAsync(request);
        await AssertUndisturbedAsync();

        Directory.Delete(Out, recursive: true);
        await RunAsync(request);
        await AssertUndisturbedAsync();
    }

    [Fact]
    public async Task Tables_that_outlive_their_journal_and_run_json_are_kept()
    {
        await RunAsync();
        var before = Tables.Computations(Out);
        Directory.Delete(Temp["out/.state"], recursive: true);
        File.Delete(Temp["out/run.json"]);

        Assert.Contains("--preset", await RefusalAsync(Request("preset=paper")));
        Assert.True((await RunAsync()).Complete);

        Assert.Equal(before, Tables.Computations(Out));
    }

    [Fact]
    public async Task A_later_releases_folder_is_refused()
    {
        (await RunAsync() with { ResultsVersion = "99.0.0" }).Write(Out);

        Assert.Contains("Upgrade clusterseg", await RefusalAsync(Request()));
        Assert.Equal(12, Tables.Computations(Out).Count);
    }

    [Theory]
    [InlineData("")]
    [InlineData("split-gap=1500")]
    public async Task A_stopped_run_goes_on_even_if_its_input_changes_and_its_spool_is_lost(string options)
    {
        const string Gaps = "position % 300000 <> 0";
        options += " engine=dense max-segments=20";
        var cohort = $"FROM ({Tables.Cohort(samples: 60, chromosomes: 2, points: 800, first: 10)}) WHERE {Gaps}";
        Shard("long", cohort);
        await StopSoonAsync(Request(options) with { BundleBytes = 300_000 });
        Shard("long", $"{cohort} AND (chromosome = 'chr1' OR position > 1000)");
        await StopSoonAsync(Request(options));
        Directory.Delete(Temp["out/.state/spool"], recursive: true);

        await RunAsync(options);

        await AssertUndisturbedAsync(options);
    }

    private async Task StopSoonAsync(RunRequest request)
    {
        using var stop = new CancellationTokenSource();
        var progress = new RunProgress(Messages.Enqueue);
        var running = BatchRun.ExecuteAsync(request, progress, stop.Token);
        while (!running.IsCompleted && progress.Snapshot().ProfilesPerSecond == 0)
        {
            await Task.Delay(1);
        }

        await stop.CancelAsync();
        await ((Task)running)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Assert.False(running.IsFaulted, running.Exception?.ToString());
        Tables.AssertSound(Out);
    }
}
