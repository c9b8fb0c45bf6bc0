using System.Security.Cryptography;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Tests.Results;

public sealed class TablesTests : TestRun
{
    [Fact]
    public async Task The_tables_hold_what_the_library_computes()
    {
        var random = new Random(5);
        double[] values =
            [.. Enumerable.Range(0, 40).Select(i => Math.Round((i < 25 ? 0 : 0.7) + random.NextDouble(), 3))];
        var rows = string.Join(
            ',', values.Select((value, i) => $"({(100 * i) + 1}, {(100 * i) + 40}, '{value}'::DOUBLE)"));
        var path = Shard(
            "bins", $"SELECT 'a' AS sample, 'X' AS chromosome, * FROM (VALUES {rows}) t(start, \"end\", value)");
        const string Options = "preset=paper segments=2 max-segments=4 posteriors=full";

        var run = await RunAsync(Options);

        var result = Segmenter.Segment(values, [], ValueKind.Unknown, Settings(Options).Segmenter);
        var (posterior, change) = (result.Posterior, Assert.Single(result.ChangePoints));
        static int Start(int index) => (100 * (index - 1)) + 1;
        Assert.True(change.Interval.FirstIndex < change.Interval.LastIndex);
        Assert.Equal(
            [$"a|X|1|ok|40|0|gaussian|{result.NoiseSd}|4|2|2|{posterior.KIcl}|{posterior.KBic}|{posterior.ProbabilityNoChange}|{posterior.Kernel}|{result.Hyperparameters["n0"]}"],
            Tables.Select(Out, "profiles", "sample, chromosome, part, status, n_points, n_dropped, model, noise_sd, max_segments, selected_k, n_segments, k_icl, k_bic, "
                + "probability_no_change, kernel, regexp_extract(hyperparameters, '\"n0\":([^,}]*)', 1)::DOUBLE"));
        Assert.Equal(
            posterior.Models.Select(m => $"{m.K}|{m.Bic}|{m.Entropy}|{m.Icl}|{m.Probability}|{m.K == 2}"),
            Tables.Select(Out, "models", "k, bic, entropy, icl, probability, selected"));
        Assert.Equal(
            result.Segments.Select(s => $"{s.FirstIndex}|{s.LastIndex}|{Start(s.FirstIndex)}|{Start(s.LastIndex) + 39}|{s.LastIndex - s.FirstIndex + 1}|{s.Level.Mean}|{s.Level.Lower}|{s.Level.Upper}|{s.Probability}"),
            Tables.Select(Out, "segments", "first_index, last_index, start, \"end\", n_points, mean, mean_lower, "
                + "mean_upper, probability"));
        Assert.Equal(
            [$"1|{change.Index}|{Start(change.Index)}|{result.Segments[1].Level.Mean - result.Segments[0].Level.Mean}|{change.Probability}|{change.Interval.FirstIndex}|{change.Interval.LastIndex}|"
                + $"{Start(change.Interval.FirstIndex - 1) + 40}|{Start(change.Interval.LastIndex)}|{change.Interval.Mass}"
                + $"|{change.Existence}"],
            Own("change_points"));
        Assert.Equal(values.Select((value, i) => $"{i + 1}|{Start(i + 1)}|{Start(i + 1) + 39}|{value}|{posterior.ChangeProbability.Span[i]}|{posterior.PosteriorMean.Span[i]}|null|null|null"), Own("posteriors"));
        Assert.Equal(
            change.Location.Select(l => $"1|{l.Index}|{Start(l.Index)}|{l.Probability}"),
            Own("change_point_posteriors"));
        Assert.Equal(
            posterior.SegmentPosteriors
                .OrderBy(s => (s.FirstIndex, s.LastIndex))
                .Select(s => $"{s.FirstIndex}|{s.LastIndex}|{s.Probability}"), Own("segment_posteriors"));
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(await File.ReadAllBytesAsync(path))),
            Assert.Single(run.Inputs).Sha256);
    }

    [Fact]
    public async Task Large_coordinates_and_any_names_read_back_and_can_be_searched()
    {
        string[] names = ["=1+1", "../x", "Ünï 样品", "a\"b", "Z", "😀", "\uFB01"];
        var input = Shard("odd", $"""
            SELECT sample, 'c' || c AS chromosome, 1 + i * (c * 997 + 1) ** 3 // 1 AS p, p::BIGINT AS position, (i % 5)::DOUBLE AS value, 1 + i / 8 AS weight
            FROM unnest({$"['{string.Join("','", names)}']"}) s(sample), range(4) b(c), range(300) t(i)
            """);

        await RunAsync("max-segments=2");

        Assert.Equal(
            Tables.Query($"SELECT sample, chromosome, position, position, value, weight FROM '{input}' ORDER BY ALL"),
            Tables.Select(Out, "posteriors", "sample, chromosome, start, \"end\", value, weight"));
        Assert.All(
            names, name => Assert.Equal(4, Tables.Select(Out, "profiles", "chromosome", $"sample = '{name}'").Count));
    }

    [Theory]
    [InlineData("points", "change_point_posteriors change_points models posteriors profiles samples segments")]
    [InlineData("none", "change_points models profiles samples segments")]
    public async Task A_table_with_no_rows_has_a_file_with_its_schema(string posteriors, string tables)
    {
        Shard("one", "SELECT 's' AS sample, 1 AS chromosome, 1 AS position, 0.5 AS value");

        await RunAsync($"posteriors={posteriors}");

        Assert.Equal(
            tables.Split(' '), Directory.GetDirectories(Out)
                .Select(Path.GetFileName)
                .Where(name => name[0] != '.')
                .Order(StringComparer.Ordinal));
        Assert.Empty(Tables.Select(Out, "change_points", "sample, chromosome, part, number, ci_mass"));
    }

    [Fact]
    public async Task Files_follow_the_size_of_the_data_and_keep_each_sample_together()
    {
        Shard(
            "many",
            $"FROM ({Tables.Cohort(samples: 500, chromosomes: 4, points: 10)}) ORDER BY chromosome, sample, position");

        await RunAsync();

        Assert.All(Tables.Names, table => Assert.Single(Directory.GetFiles(Path.Combine(Out, table))));
        var samples = Tables.Query($"SELECT sample FROM {Tables.From(Out, "posteriors")}");

        // Each showing of the unfinished file may cut the few samples that were in hand.
        Assert.InRange(samples.Zip(samples.Skip(1)).Count(pair => pair.Item1 != pair.Item2), 499, 520);
    }

    [Fact]
    public async Task Each_sample_has_one_row_that_sums_up_its_profiles()
    {
        Shard("a", Tables.Cohort(samples: 2, chromosomes: 3, points: 900));
        Shard(
            "bad", "FROM (VALUES ('s1', 'chrX', 1, 1.0, -1), ('none', 'chrX', 1, 1.0, -1)) t(sample, chromosome, "
            + "position, value, weight)");

        await RunAsync();

        Assert.Equal(
            ["none|1|0|True|1 of its 1 profile failed.",
                "s1|2701|6|False|1 of its 4 profiles failed.",
                "s2|2700|6|False|null"],
            Tables.Select(Out, "samples", "sample, n_points, n_segments, baseline IS NULL, warnings"));

        // The noise is the sum of two uniform terms, each a third wide. The step is in the middle of s1, and late in
        // s2.
        Assert.Equal(
            ["s1", "s2"], Tables.Select(Out, "samples", "sample", "abs(noise_sd - 0.136) < 0.01 AND wave_sd < 0.02"));
        Assert.Equal(["s2"], Tables.Select(Out, "samples", "sample", "sample = 's2' AND abs(baseline) < 0.02"));
        Assert.Equal([Versions.Results], Tables.Select(Out, "profiles", "DISTINCT results_version"));
    }

    [Fact]
    public async Task Posteriors_none_changes_no_stored_row()
    {
        Shard("a", Tables.Cohort(samples: 2, chromosomes: 2, points: 900));
        await RunAsync(Request() with { Out = Temp["points"] });

        await RunAsync("posteriors=none");

        Assert.All(["segments", "change_points", "models", "samples"], table =>
            Assert.Equal(Tables.Select(Temp["points"], table, "*"), Tables.Select(Out, table, "*")));
    }

    private List<string> Own(string table) => Tables.Select(Out, table, "* EXCLUDE (sample, chromosome, part)");
}
