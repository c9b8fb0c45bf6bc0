using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Tasks;

namespace ClusterSegmentation.Batch.Tests.Tasks;

/// <summary>Stops a run in each of its stages, and fails each kind of task.</summary>
public sealed class StageTests : TestRun
{
    private const string Options = "max-segments=3 engine=dense";

    /// <summary>A sample long enough to be spread, scattered samples in two files, and text.</summary>
    public StageTests()
    {
        Shard("a", Tables.Cohort(samples: 1, chromosomes: 3, points: 3300));
        Shard("b1", Tables.Cohort(samples: 3, chromosomes: 1, points: 20, first: 2));
        Shard(
            "b2",
            $"FROM ({Tables.Cohort(samples: 3, chromosomes: 2, points: 20, first: 2)}) WHERE chromosome = 'chr2'");
        Tables.Query($"COPY ({Tables.Cohort(1, 2, 20, first: 5)}) TO '{Temp["in/c.csv"]}'");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stop_on_either_side_of_any_journal_entry_is_harmless(bool isStored)
    {
        // Its estimate, and not its real cost, spreads the long sample.
        const string Quick = "max-segments=2";
        var original = Tables.Cohort(samples: 3, chromosomes: 1, points: 20, first: 2);
        var changed = $"SELECT * REPLACE (value + (sample = 's3')::INT AS value) FROM ({original})";
        Shard("a", Tables.Cohort(samples: 1, chromosomes: 2, points: 9000));
        Shard("b1", changed);
        await RunAsync(Request(Quick) with { Out = Temp["calm"] });

        var (stopAt, stopped, kinds) = (0, true, new HashSet<Type>());
        for (; stopped; stopAt++)
        {
            var folder = Temp[$"out{stopAt}"];
            var run = new InlineRun(Request(Quick) with { Out = folder, BundleBytes = 400_000 }) { Threads = 100 };
            stopped = false;
            foreach (var query in new[] { original, changed })
            {
                Shard("b1", query);
                run.Death = (stopAt, isStored);
                stopped |= !await run.StartAsync();
                kinds.UnionWith(run.Tasks.Select(task => task.GetType()));
                run.Death = (int.MaxValue, false);
                Assert.True(await run.StartAsync());
            }

            Tables.AssertEqual(Temp["calm"], folder);
            Assert.Equal(10, run.Ledger.Profiles.Count());
        }

        Type[] stages =
        [
            typeof(ImportTask), typeof(ScanTask), typeof(RegroupTask),
            typeof(PrepareTask), typeof(SegmentTask), typeof(SumUpTask),
        ];
        Assert.Equal(stages.ToHashSet(), kinds);
    }

    [Fact]
    public async Task No_stage_that_the_journal_has_is_done_again_unless_its_file_is_damaged()
    {
        var run = new InlineRun(Request(Options)) { Threads = 100 };
        run.Intercept = (task, _) =>
            run.Tasks.OfType<SegmentTask>().Count() == 2 ? throw new TimeoutException() : Task.CompletedTask;
        Assert.False(await run.StartAsync());
        await File.WriteAllTextAsync(Directory.GetFiles(Temp["out/.state/scans"])[0], "damaged");

        run.Intercept = (_, _) => Task.CompletedTask;
        Assert.True(await run.StartAsync());

        // The long sample is still to be finished, and the short ones to be prepared.
        Assert.Equal(
            [nameof(ScanTask), nameof(SegmentTask), nameof(SumUpTask), nameof(PrepareTask)],
            run.Tasks.Select(task => task.GetType().Name).Distinct());
        Assert.Single(run.Tasks.OfType<ScanTask>());
        Assert.InRange(run.Tasks.TakeWhile(task => task is not SumUpTask).Sum(task => task.Profiles), 1, 2);
        await AssertUndisturbedAsync(Options);
    }

    [Fact]
    public async Task A_profile_that_kills_every_worker_fails_alone_and_is_tried_at_the_next_start()
    {
        var run = new InlineRun(Request(Options)) { IsFatal = task => Holds(task, "s3", "chr2") };

        await run.StartAsync();

        Assert.Equal(
            ["s3|chr2|20"], Tables.Select(Out, "profiles", "sample, chromosome, n_points", "error LIKE '4 workers%'"));
        Assert.Equal(new(11, 10, 1), run.Counts);
        run.IsFatal = _ => false;
        await run.StartAsync();
        Assert.Equal(1, run.Tasks.Sum(task => task.Profiles));
        await AssertUndisturbedAsync(Options);
    }

    [Theory]
    [InlineData(nameof(ImportTask), 9, 0)]
    [InlineData(nameof(ScanTask), 0, 0)]
    [InlineData(nameof(RegroupTask), 5, 6)]
    [InlineData(nameof(PrepareTask), 0, 11)]
    [InlineData(nameof(SumUpTask), 11, 0)]
    public async Task A_stage_that_no_worker_survives_fails_what_depends_on_it_until_the_next_start(
        string stage, int done, int failed)
    {
        var run = new InlineRun(Request(Options)) { Threads = 100, IsFatal = task => task.GetType().Name == stage };

        var fault = await Record.ExceptionAsync(run.StartAsync);

        Assert.Equal(done + failed == 0 ? "No usable input." : null, fault?.Message);
        Assert.Equal(fault is null ? new(done + failed, done, failed) : null, run.Counts);
        run.IsFatal = _ => false;
        await run.StartAsync();
        await AssertUndisturbedAsync(Options);
    }

    [Fact]
    public async Task Every_task_refuses_the_answers_to_all_the_others()
    {
        var run = new InlineRun(Request(Options)) { Threads = 100 };
        var earlier = new List<(Type Kind, Formats.Bytes.Blob Answer)>();
        var refused = 0;
        run.Intercept = async (task, answer) =>
        {
            // Scans of as many rows cannot be told apart, and neither can a stray message and a file's error.
            foreach (var (_, other) in earlier.Where(each => task is not (ScanTask or ImportTask)))
            {
                await Assert.ThrowsAsync<InvalidDataException>(() => task.AcceptAsync(other));
                refused++;
            }

            await Assert.ThrowsAsync<InvalidDataException>(() => task.AcceptAsync(answer.Slice(0, answer.Length - 1)));
            earlier.Add((task.GetType(), Formats.Bytes.Blob.Of(answer.ToArray())));
        };

        Assert.True(await run.StartAsync());

        Assert.True(refused > 30);
        await AssertUndisturbedAsync(Options);
    }

    [Fact]
    public async Task An_input_that_changes_under_a_run_stops_it()
    {
        var run = new InlineRun(Request(Options));
        run.Intercept = (task, _) => Task.FromResult(task is PrepareTask ? Shard("a", Tables.Cohort(1, 1, 5)) : null);

        Assert.Contains("a.parquet changed", (await Assert.ThrowsAsync<RunHaltedException>(run.StartAsync)).Message);
    }

    /// <summary>
    /// Journals hold these hashes. With another rule, a new release would compute every stored run again.
    /// </summary>
    [Fact]
    public async Task A_track_keeps_its_hash_across_releases_and_row_groups()
    {
        const string Track =
            "SELECT 's' AS sample, 1 AS chromosome, i AS position, i / 4 AS value FROM range(1, 3001) t(i)";
        var run = new InlineRun(Request("max-segments=1"));
        var hashes = new List<ulong>();
        foreach (var before in new[] { 1, 700 })
        {
            Shard(
                "a", $"SELECT 'b' AS sample, 1 AS chromosome, i AS position, 0.0 AS value FROM range(1, {before}) t(i) "
                + $"UNION ALL {Track}");
            await run.StartAsync();
            hashes.Add(run.Inventory.Find("s", "1").Fingerprint);
        }

        Assert.Equal([603899665063741378, 603899665063741378], hashes);
    }

    [Fact]
    public void The_hashes_of_two_stretches_give_that_of_both_and_packed_rows_come_back_unchanged()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 200; trial++)
        {
            var count = random.Next(300);
            T[] Column<T>(Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
            double Number() => random.Next(9) == 0 ? double.NaN : random.NextDouble();
            long Place() => random.NextInt64(1L << 52);
            var rows = new PointRows(
                Column(Place), Column(Place), Column(Number), trial % 2 == 0 ? default : Column(Number));
            var cut = random.Next(count + 1);
            ulong Hash(int from, int to) => RowHash.Continue(0, rows.Select([.. Enumerable.Range(from, to - from)]));

            Assert.Equal(Hash(0, count), RowHash.Join(Hash(0, cut), Hash(cut, count), count - cut));
            Assert.Equal(Hash(0, count), RowHash.Continue(0, PointRows.Unpack(rows.Pack())));
        }
    }

    private static bool Holds(ClusterSegmentation.Batch.Dispatch.WorkTask task, string sample, string chromosome)
    {
        var order = Parcel.Open(task.Open(), Order.Parser).Header;
        return order.Segment?.Samples.Any(s => s.Name == sample && s.Profiles.Any(p => p.Chromosome == chromosome))
            ?? (order.Prepare is { Goal: PrepareOrder.Types.Goal.Finish } whole
                && whole.Samples.Any(s => s.Name == sample));
    }
}
