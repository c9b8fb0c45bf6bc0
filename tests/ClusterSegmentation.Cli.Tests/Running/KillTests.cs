namespace ClusterSegmentation.Cli.Tests.Running;

public sealed class KillTests
{
    private const int Kills = 20;
    private const int Killed = 137;

    [Fact]
    public async Task A_run_killed_at_20_seeded_moments_ends_with_the_tables_of_an_undisturbed_one()
    {
        using var temp = new TempFolder();
        Tables.Write(temp["in/a.parquet"], Tables.Cohort(samples: 40, chromosomes: 6, points: 900));
        Tables.Write(
            temp["in/shuffled.parquet"],
            $"FROM ({Tables.Cohort(samples: 10, chromosomes: 6, points: 900, first: 41)}) ORDER BY hash(sample, "
            + "chromosome, position)");
        Tables.Query(
            $"COPY ({Tables.Cohort(samples: 10, chromosomes: 6, points: 900, first: 51)}) TO '{temp["in/text.csv"]}'");
        string[] options = ["--workers", "2", "--engine", "dense", "--max-segments", "20", "--file-size", "0.5"];
        Assert.Equal(
            0, (await Processes.ClustersegAsync(["run", temp["in"], "--out", temp["calm"], .. options])).ExitCode);

        // A fast machine may finish a folder early, and then the kills go on in another.
        var random = new Random(20);
        for (int kills = 0, round = 0; kills < Kills; round++)
        {
            var (folder, seen) = (temp[$"killed{round}"], new HashSet<string>());
            for (var exit = Killed; exit == Killed;)
            {
                using var run = new RunProcess(temp["in"], folder, options);
                if (kills < Kills)
                {
                    await ReachMomentAsync(run, folder, kills % 5, random);
                    run.Kill();
                }

                var result = await run.EndAsync();
                exit = result.ExitCode;
                kills += exit == Killed ? 1 : 0;
                Assert.True(exit is 0 or Killed, result.Error);
                if (Files(folder, "profiles", "*.parquet").Length > 0)
                {
                    Tables.AssertSound(folder);
                    var now = Tables.Computations(folder);
                    Assert.Subset(now, seen);
                    seen = now;
                }
            }

            Tables.AssertEqual(temp["calm"], folder);
            Assert.Empty(Directory.GetFiles(folder, "*.tmp", SearchOption.AllDirectories));
        }
    }

    /// <summary>
    /// Summing up takes a millisecond, so <c>StageTests</c> stops runs there, at each event of the journal.
    /// </summary>
    [Fact]
    public async Task A_run_killed_in_each_stage_in_turn_ends_with_the_tables_of_an_undisturbed_one()
    {
        using var temp = new TempFolder();
        StagedCohort.Write(temp["in"], points: 1500);
        string[] options = ["--workers", "1", "--engine", "dense", "--max-segments", "20"];
        var calm = await Processes.ClustersegAsync(["run", temp["in"], "--out", temp["calm"], .. options]);
        Assert.Equal(0, calm.ExitCode);

        foreach (var mark in StagedCohort.Marks)
        {
            using var run = new RunProcess(temp["in"], temp["out"], options);
            await run.UntilAsync(() => StagedCohort.Shows(temp["out"], mark));
            run.Kill();
            Assert.Equal((mark, Killed), (mark, (await run.EndAsync()).ExitCode));
        }

        using var last = new RunProcess(temp["in"], temp["out"], options);
        Assert.Equal(0, (await last.EndAsync()).ExitCode);
        Tables.AssertEqual(temp["calm"], temp["out"]);
        Assert.DoesNotContain(StagedCohort.Marks[2..], mark => StagedCohort.Shows(temp["out"], mark));
    }

    /// <summary>
    /// A kill by the clock alone would nearly always land in start-up, so most wait for some step of the work first.
    /// </summary>
    private static async Task ReachMomentAsync(RunProcess run, string folder, int kind, Random random)
    {
        var started = DateTime.UtcNow;
        bool Written(string subfolder, string pattern) =>
            Files(folder, subfolder, pattern).Any(file => File.GetLastWriteTimeUtc(file) > started);
        await run.UntilAsync(kind switch
        {
            0 => () => true,
            1 or 2 => () => Written(".state", "*.rows"),
            3 => () => Written("posteriors", "*.tmp"),
            _ => () => Written(".state", "*.rows") && Written("segments", "*.parquet"),
        });
        await Task.Delay(random.Next(kind switch { 0 => 2000, 2 or 3 => 200, _ => 10 }));
    }

    private static string[] Files(string folder, string subfolder, string pattern) =>
        Directory.Exists(Path.Combine(folder, subfolder))
            ? Directory.GetFiles(Path.Combine(folder, subfolder), pattern, SearchOption.AllDirectories)
            : [];
}
