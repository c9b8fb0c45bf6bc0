namespace ClusterSegmentation.Batch.Tests.Stages;

public sealed class InputRulesTests : TestRun
{
    private static readonly string Cohort = Tables.Cohort(samples: 6, chromosomes: 4, points: 400);

    [Theory]
    [InlineData("0", "hash(sample, chromosome, position)")]
    [InlineData("0", "position DESC, sample")]
    [InlineData("hash(sample, position) % 3", "hash(position, chromosome)")]
    [InlineData("position // 150000", "sample DESC, chromosome, position")]
    public async Task Rows_in_any_order_and_any_files_give_the_same_tables(string file, string order)
    {
        await RunAsync(Request() with { Inputs = [Tables.Write(Temp["plain.parquet"], Cohort)], Out = Temp["plain"] });
        for (var i = 0; i < 3; i++)
        {
            Shard($"{i}", $"FROM ({Cohort}) WHERE {file} = {i} ORDER BY {order}");
        }

        await RunAsync();

        Tables.AssertEqual(Temp["plain"], Out);
    }

    [Fact]
    public async Task Regrouping_keeps_every_row_and_the_input_order_of_ties()
    {
        const string Rows =
            "SELECT 's' || i % 7 AS sample, 1 AS chromosome, 50 - i % 11 AS position, i::DOUBLE AS value";
        Shard("1", $"{Rows} FROM range(9000) t(i)");

        await RunAsync("max-segments=1");

        Assert.Equal(
            Tables.Query($"SELECT sample, value FROM ({Rows} FROM range(9000) t(i)) ORDER BY sample, position, value"),
            Tables.Query($"SELECT sample, value FROM {Tables.From(Out, "posteriors")} ORDER BY sample, index"));
    }

    /// <summary>
    /// Each file is several units of scanning, and the second is one row group, too large to read in place.
    /// </summary>
    [Fact]
    public async Task Row_groups_of_any_size_give_the_same_results_and_outdate_none()
    {
        const int Rows = 4_200_000;
        void Write(int groupRows) => Tables.Query($"""
            COPY (SELECT 's' || i // {Rows / 3} AS sample, i // 100000 AS chromosome, i AS position,
                CASE WHEN i % 5000 = 0 THEN (hash(i) % 100)::DOUBLE END AS value FROM range({Rows}) t(i))
            TO '{Temp["in/a.parquet"]}' (ROW_GROUP_SIZE {groupRows})
            """);
        Directory.CreateDirectory(Temp["in"]);
        Write(groupRows: 150_000);
        await RunAsync();
        var before = Tables.Computations(Out);

        Write(groupRows: Rows);
        await RunAsync();

        Assert.Equal(before, Tables.Computations(Out));
        await AssertUndisturbedAsync();
    }

    [Fact]
    public async Task Unusable_rows_are_dropped_and_counted_and_a_bad_profile_fails_alone()
    {
        Shard("weighted", """
            FROM (VALUES ('007', 1, 1, 0.5, 1), ('007', 1, 2, NULL, 1), ('007', 1, 3, 'NaN'::DOUBLE, 1),
                ('007', 1, 4, 'Infinity'::DOUBLE, 1), ('007', 1, 5, 1, 0), ('007', 1, 6, 1, NULL),
                         ('negative', 1, 1, 1, 1), ('negative', 1, 2, 1, -1), ('empty', 1, 1, NULL, 1))
                             t(sample, chromosome, position, value, weight)
            """);
        Shard(
            "counts", "FROM (VALUES ('fraction', 1, 1, 2.5), ('fraction', 1, 2, 3), ('whole', 1, 1, 2), ('whole', 1, "
            + "2, 3)) t(sample, chromosome, position, count)");

        var run = await RunAsync();

        Assert.Equal(
            ["007|ok|1|5|1", "empty|failed|0|1|null", "fraction|failed|2|0|null",
                "negative|failed|2|0|null", "whole|ok|2|0|1"],
            Tables.Select(Out, "profiles", "sample, status, n_points, n_dropped, n_segments"));
        Assert.Equal(["empty"], Tables.Select(Out, "profiles", "sample", "error ILIKE '%no usable points%'"));
        Assert.Equal(
            ["negative"], Tables.Select(Out, "profiles", "sample", "error ILIKE '%weight%' AND sample <> 'empty'"));
        Assert.All(
            Tables.Names.Skip(1),
            table => Assert.Empty(Tables.Select(Out, table, "sample", "sample NOT IN ('007', 'whole')")));
        Assert.Equal(new(5, 2, 3), run.Profiles);
    }

    [Fact]
    public async Task A_profile_that_two_files_hold_fails_naming_both_unless_they_only_tie_at_the_cut()
    {
        const string Columns = "t(sample, chromosome, position, value)";
        Shard(
            "one", $"FROM (VALUES ('cut', 1, 1, 1), ('cut', 1, 2, 2), ('copy', 1, 1, 1), ('copy', 1, 2, 1), ('inside', "
            + $"1, 1, 1), ('inside', 1, 2, 1), ('inside', 1, 3, 1), ('point', 1, 5, 1)) {Columns}");
        Shard(
            "two", $"FROM (VALUES ('cut', 1, 2, 3), ('cut', 1, 3, 4), ('copy', 1, 1, 1), ('copy', 1, 2, 1), ('inside', "
            + $"1, 2, 7), ('inside', 1, 4, 7), ('point', 1, 5, 1)) {Columns}");

        await RunAsync();

        Assert.Equal(
            ["copy", "inside", "point"],
            Tables.Select(Out, "profiles", "sample", "error LIKE '%one.parquet and %two.parquet both hold%'"));
        Assert.Equal(["1|1", "2|2", "3|3", "4|4"], Tables.Select(Out, "posteriors", "index, value"));
    }

    [Fact]
    public async Task A_shard_that_is_damaged_half_way_is_named_and_contributes_nothing()
    {
        Shard("good", Tables.Cohort(1, 2, 20, first: 9));
        var bytes = await File.ReadAllBytesAsync(Shard("damaged", Cohort));
        Array.Fill(bytes, (byte)0xFF, bytes.Length / 2, bytes.Length / 4);
        await File.WriteAllBytesAsync(Temp["in/damaged.parquet"], bytes);

        var run = await RunAsync();

        Assert.Equal((true, Temp["in/damaged.parquet"]), (run.Complete, Assert.Single(run.FailedFiles).Path));
        Assert.Equal(["s9", "s9"], Tables.Select(Out, "profiles", "sample"));

        File.Delete(Temp["in/damaged.parquet"]);
        Assert.Empty((await RunAsync()).FailedFiles);
    }

    [Fact]
    public async Task Split_parts_are_numbered_indexed_and_counted_on_their_own()
    {
        Shard(
            "gap", "SELECT 's' AS sample, 1 AS chromosome, i + (i > 10)::INT * 5000 AS position, CASE WHEN i NOT IN "
            + "(3, 14, 15) THEN i % 2 END AS value FROM range(1, 21) t(i)");

        await RunAsync("split-gap=1000");

        Assert.Equal(["1|9|1", "2|8|2"], Tables.Select(Out, "profiles", "part, n_points, n_dropped"));
        Assert.Equal(["1|1", "2|5011"], Tables.Select(Out, "posteriors", "part, start", "index = 1"));
    }

    [Fact]
    public async Task A_profile_past_the_limit_is_refused_with_the_remedy()
    {
        var points = Inference.InferenceCost.MaxPoints + 1;
        Directory.CreateDirectory(Temp["in"]);
        Tables.Query(
            "COPY (SELECT 's' AS sample, 1 AS chromosome, i + 1 AS position, 0.0::DOUBLE AS value FROM "
            + $"range({points}) t(i)) TO '{Temp["in/long.parquet"]}'");

        await RunAsync();

        Assert.Equal(
            [$"failed|{points}"], Tables.Select(Out, "profiles", "status, n_points", "error LIKE '%--split-gap%'"));
    }

    [Fact]
    public async Task Nothing_usable_and_weights_under_the_negative_binomial_are_refused()
    {
        Shard("counts", "SELECT 's' AS sample, 1 AS chromosome, 1 AS position, 2 AS count, 0.5 AS weight WHERE false");
        Assert.Contains("No usable input", await RefusalAsync(Request()));

        Shard("counts", "SELECT 's' AS sample, 1 AS chromosome, 1 AS position, 2 AS count, 0.5 AS weight");
        Assert.Contains("--model poisson", await RefusalAsync(Request("model=negative-binomial")));
    }
}
