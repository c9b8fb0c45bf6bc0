using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Tasks;

/// <summary>
/// A patient's three samples share a step at point 200. The first has its own at 400, the second lacks every seventh
/// point, and the third lacks chromosome 3. A fourth is another patient's.
/// </summary>
public sealed class JointTests : TestRun
{
    private const string Cohort = """
        SELECT 's' || s AS sample, 'chr' || c AS chromosome, 1000 * i AS position,
            0.5 * (i >= 200)::INT + 0.6 * (i >= 400 AND s = 1)::INT
            + (hash(s * 1000003 + c * 10007 + i) % 1000
                + hash(s * 999983 + c * 9973 - i) % 1000 - 999.0) / 4000 AS value
        FROM range(1, 5) a(s), range(1, 4) b(c), range(1, 601) d(i)
        WHERE NOT (s = 2 AND i % 7 = 0) AND NOT (s = 3 AND c = 3) ORDER BY s % 2, s, c, i
        """;

    public JointTests() => File.WriteAllText(Temp["sheet"], "sample,patient\ns1,p\ns2,p\ns3,p\ns4,q\n");

    private string Options => $"joint=true sample-sheet={Temp["sheet"]}";

    [Fact]
    public async Task Each_sample_lists_the_changes_that_it_has_and_a_failed_one_fails_alone()
    {
        Shard("cohort", $"SELECT *, CASE WHEN sample = 's3' THEN -1 ELSE 1 END AS weight FROM ({Cohort})");

        var run = await RunAsync(Options);

        Assert.Equal(
            ["s1|200000|3", "s1|400000|3", "s2|200000|3", "s4|200000|3"],
            Tables.Select(Out, "change_points", "sample, position, count(*)", "true GROUP BY ALL"));
        Assert.Equal(["s3"], Tables.Select(Out, "profiles", "DISTINCT sample", "status = 'failed'"));
        Assert.Equal("p", run.Patients["s2"]);
    }

    [Fact]
    public async Task A_changed_sample_outdates_its_patient_and_no_other()
    {
        Shard("cohort", Cohort);
        await RunAsync(Options);
        var before = Tables.Computations(Out);
        Shard("cohort", $"FROM ({Cohort}) WHERE NOT (sample = 's3' AND position = 5000)");

        await RunAsync(Options);

        Assert.Equal(["s4"], Tables.Computations(Out).Intersect(before).Select(line => line[..2]).Distinct());
        await AssertUndisturbedAsync(Options);
    }

    [Fact]
    public async Task A_patient_spread_over_workers_and_stopped_at_each_event_gives_the_same_rows()
    {
        Shard("cohort", Cohort);
        var options = $"{Options} engine=dense max-segments=40 split-gap=5000";
        var run = new InlineRun(Request(options)) { Threads = 1000 };

        for (var death = 0; run.Death.Event == int.MaxValue || !await run.StartAsync(); death++)
        {
            run.Death = (Math.Min(death, 3), IsStored: true);
            Assert.InRange(death, 0, 40);
        }

        await RunAsync(Request(options) with { Out = Temp["calm"] });
        Tables.AssertEqual(Temp["calm"], Out);
    }

    [Fact]
    public async Task A_chromosome_that_kills_workers_is_tried_again_with_its_finished_neighbours()
    {
        Shard("cohort", Cohort);
        var run = new InlineRun(Request(Options))
        {
            Threads = 1000,
            IsFatal = task => task is PrepareTask { Profiles: > 0 } or SegmentTask { Profiles: 2 or > 3 },
        };
        await run.StartAsync();
        Assert.Equal(["s1|chr3", "s2|chr3"], Tables.Select(Out, "profiles", "sample, chromosome", "status = 'failed'"));

        run.IsFatal = _ => false;
        await run.StartAsync();

        await AssertUndisturbedAsync(Options);
    }

    [Fact]
    public void It_needs_a_sheet_with_patients() =>
        Assert.Contains("--sample-sheet", Assert.Throws<UserErrorException>(() => Settings("joint=true")).Message);
}
