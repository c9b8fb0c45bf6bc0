using System.Text.Json.Nodes;
using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Genome;
using ClusterSegmentation.Reporting.Site;

namespace ClusterSegmentation.Reporting.Tests.Site;

public sealed class SiteBuilderTests : IDisposable
{
    private readonly StoredCohort cohort = new();
    private readonly Draws draws = new(1);

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Frequencies_count_only_the_samples_with_a_result_at_that_place()
    {
        cohort.Commit(
        [
            Profile("gain", "1", (150, 5), (50, 6)), Profile("gain", "2", (100, 5)),
            Profile("loss", "1", (150, 0), (50, -1)), StoredCohort.Failed(new ProfileKey("loss", "2"), "No usable points."),
            Profile("flat", "1", (200, 0)), Profile("flat", "2", (100, 0)),
        ]);

        var data = Build();

        // The genome is 30,000 bases in 3,000 bins.
        int[] At(string series) => [.. new[] { 1499, 1500, 1999, 2000 }.Select(bin => (int)data["frequency"][series][bin])];
        Assert.Equal([3, 3, 3, 2], At("measured"));
        Assert.Equal([0, 1, 1, 0], At("gains"));
        Assert.Equal([0, 1, 1, 0], At("losses"));

        var cells = Convert.FromBase64String((string)data["heat"]["cells"]);
        Assert.InRange(cells[1700], HeatMap.Zero + HeatMap.Steps - 3, HeatMap.Zero + HeatMap.Steps + 3);
        Assert.InRange(cells[3000 + 1700], HeatMap.Zero - HeatMap.Steps - 3, HeatMap.Zero - HeatMap.Steps + 3);
        Assert.Equal(0, cells[3000 + 2500]);
        Assert.Equal(0.25, (double)data["samples"][1][8]);
        Assert.Equal("""["1",15001,16000,2,2]""", data["topWindows"][0].ToJsonString());
    }

    [Fact]
    public void The_first_page_stays_small_however_much_went_wrong()
    {
        cohort.Commit([Profile("fine", "1", (50, 0)), .. Enumerable.Range(0, 5000).Select(i => StoredCohort.Failed(new ProfileKey($"s{i / 20}", $"{i % 20}"), new string('e', 2000)))]);

        Assert.Equal(5000, (int)Build()["run"]["failed"]);

        var loaded = new DirectoryInfo(cohort["site"]).GetFiles("*", SearchOption.AllDirectories).Where(file => !file.Name.StartsWith("sample-", StringComparison.Ordinal));
        Assert.InRange(loaded.Sum(file => file.Length), 1e6, 5e6);
        Assert.InRange(new HeatMap(new GenomeLayout(["1"], [("1", 1, 3_000_000_000)]), samples: 10_000).Cells.Length, 1, 1_500_000);
    }

    [Fact]
    public void A_new_report_replaces_the_old_one_and_nothing_else()
    {
        cohort.Commit([Profile("A", "1", (50, 0))]);
        Build();
        File.WriteAllText(cohort["site/notes.txt"], "mine");
        File.WriteAllText(cohort["site/report-data/sample-9.js"], "of the old report");
        var first = File.ReadAllText(cohort["site/report-data/sample-0.js"]);

        Build();

        Assert.Equal("mine", File.ReadAllText(cohort["site/notes.txt"]));
        Assert.Equal(first, File.ReadAllText(cohort["site/report-data/sample-0.js"]));
        Assert.False(File.Exists(cohort["site/report-data/sample-9.js"]));
        Assert.Contains("MIT", File.ReadAllText(cohort["site/report-assets/THIRD-PARTY-NOTICES.txt"]));
    }

    [Fact]
    public void Somebody_elses_page_and_a_report_being_written_are_left_alone()
    {
        cohort.Commit([Profile("A", "1", (50, 0))]);
        using (new SiteFolder(cohort["site"], new OutputGuard(run: null)))
        {
            Assert.Contains("another report", Assert.Throws<UserErrorException>(Build).Message);
        }

        Directory.Delete(cohort["site"], recursive: true);
        Directory.CreateDirectory(cohort["site"]);
        File.WriteAllText(cohort["site/index.html"], "mine");

        Assert.Contains("Give another --out", Assert.Throws<UserErrorException>(Build).Message);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(cohort["site"]))));
    }

    private ProfileRecord Profile(string sample, string chromosome, params (int, double)[] levels) =>
        StoredCohort.Profile(new ProfileKey(sample, chromosome), draws.Steps(0.05, levels));

    private JsonNode Build()
    {
        SiteBuilder.Build(cohort.Open(), cohort["site"], new CallSettings());
        return JsonNode.Parse(File.ReadAllText(cohort["site/report-data/cohort.js"])["Store.setCohort(...".Length..^");\n".Length])[0];
    }
}
