using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using static ClusterSegmentation.Formats.Tests.Results.StoredCohort;

namespace ClusterSegmentation.Formats.Tests.Results;

public sealed class ResultFolderTests : IDisposable
{
    private readonly StoredCohort cohort = new();
    private readonly Draws draws = new(1);

    public void Dispose() => cohort.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    [InlineData(1_000_000)]
    public void Scattered_profiles_come_back_whole_and_in_input_order(int batchCells)
    {
        string[] samples = ["b", "007", "a"], chromosomes = ["chr2", "chr10", "chr1"];
        var profiles = (from s in samples from c in chromosomes from part in new[] { 1, 2 } select Profile(new(s, c, part), draws.Steps(0.1, (20 * part, 0), (15, 2)))).ToArray();
        var shuffled = profiles.ToArray();
        new Random(2).Shuffle(shuffled);
        Assert.All(shuffled.Chunk(5), chunk => cohort.Commit(chunk));
        cohort.Describe(run => run with { Samples = samples, Chromosomes = chromosomes });

        var folder = ResultFolder.Open(cohort.Root, batchCells);

        Assert.Equal(profiles.Select(p => p.Key), folder.Profiles.Select(p => p.Key));
        Assert.Equal(profiles.Select(p => p.Values.ToArray()), folder.Read("posteriors", folder.Profiles, "value").Select(rows => rows.Reals("value").ToArray()));
        Assert.Equal(
            profiles.SelectMany(p => p.Result!.Segments).Select(s => (s.FirstIndex, s.Level.Mean, s.Probability)),
            folder.Read("segments", folder.Profiles).SelectMany(SegmentRow.From).Select(s => (s.FirstIndex, s.Mean, s.Probability)));
    }

    [Fact]
    public void Nulls_stay_on_their_own_rows()
    {
        cohort.Commit([Failed(new("a", "1"), "no usable points"), Profile(new("a", "2"), [1, 2], weights: [3, 4]), Profile(new("a", "3"), [5]), Profile(new("a", "4"), [6], weights: [7])]);

        var folder = cohort.Open();

        Assert.Equal([(false, "no usable points", null), (true, null, 1), (true, null, 1), (true, null, 1)], folder.Profiles.Select(p => (p.Ok, p.Error, p.KIcl)));
        Assert.Equal([3, 4, double.NaN, 7], folder.Read("posteriors", folder.Profiles, "weight").SelectMany(rows => rows.Reals("weight").ToArray()));
    }

    [Fact]
    public void A_commit_that_is_still_under_way_is_not_seen()
    {
        cohort.Commit([Profile(new("a", "1"), [1])]).Commit([Profile(new("b", "1"), [1])]).Describe(run => run with { Complete = false });
        File.Delete(Path.Combine(cohort.Root, "profiles", "part-000002.parquet"));

        Assert.Equal(["a"], cohort.Open().Samples);
        Assert.Equal(["a"], cohort.Open().Scan("segments", "mean").Select(rows => rows.Key.Sample));
    }

    [Theory]
    [InlineData("profiles")]
    [InlineData("models")]
    [InlineData("segments")]
    [InlineData("change_points")]
    [InlineData("posteriors")]
    [InlineData("change_point_posteriors")]
    public void A_lost_or_damaged_file_is_an_error_and_never_a_shorter_answer(string table)
    {
        cohort.Commit([Profile(new("a", "1"), draws.Steps(0.1, (20, 0), (20, 2)))]).Commit([Profile(new("b", "1"), [1])]);
        var file = Path.Combine(cohort.Root, table, "part-000001.parquet");

        File.WriteAllBytes(file, File.ReadAllBytes(file)[..^20]);
        Assert.Contains(file, Assert.Throws<UserErrorException>(() => cohort.Open().Scan(table).ToList()).Message);
        File.Delete(file);
        Assert.Contains("Repeat the run command", Assert.Throws<UserErrorException>(() => cohort.Open().Scan(table).ToList()).Message);
    }

    [Fact]
    public void A_profile_held_twice_is_refused()
    {
        cohort.Commit([Profile(new("a", "1"), [1])]).Commit([Profile(new("a", "1"), [2])]);

        Assert.Contains("twice", Assert.Throws<UserErrorException>(cohort.Open).Message);
    }

    [Fact]
    public void Unknown_names_are_answered_with_the_choices()
    {
        var folder = cohort.Commit([Profile(new("a", "chrX"), [1])], PosteriorDetail.None).Open();

        Assert.Equal("chrX", folder.ProfilesOf("a", "x").Single().Key.Chromosome);
        Assert.Contains("chrX", Assert.Throws<UserErrorException>(() => folder.ProfilesOf("a", "Y")).Message);
        Assert.Contains("Its samples are", Assert.Throws<UserErrorException>(() => folder.ProfilesOf("A")).Message);
        Assert.Contains("--posteriors points", Assert.Throws<UserErrorException>(() => folder.Require("posteriors")).Message);
        Assert.Contains("no run.json", Assert.Throws<UserErrorException>(() => ResultFolder.Open(Path.Combine(cohort.Root, "segments"))).Message);
    }
}
