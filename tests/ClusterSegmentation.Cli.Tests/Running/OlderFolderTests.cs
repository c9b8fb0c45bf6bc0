using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats;
using static System.StringComparison;
using static ClusterSegmentation.Testing.Processes;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>What users stored with each release opens whole, and none of it is computed again.</summary>
public sealed class OlderFolderTests
{
    private const string ChangedProfile = "sample = 's1' AND chromosome = 'chr1'";

    [SkippableTheory]
    [InlineData("0.1.0/finished", 14)]
    [InlineData("0.1.0/killed", 17)]
    [InlineData("0.1.0/killed-postgres", 17)]
    [InlineData("0.2.0/finished", 14)]
    [InlineData("0.2.0/killed", 17)]
    [InlineData("0.2.0/short", 6)]
    public async Task It_opens_in_every_command(string name, int stored)
    {
        await using var folder = await OlderFolder.OpenAsync(name);

        await AssertOpensAsync(folder, stored == folder.Profiles ? "complete" : "stopped");
        var plan = await folder.RunAsync("--dry-run");

        Assert.True(plan.ExitCode == 0, plan.Error);

        // A dry run need not open the journal, which alone knows of the rows in the spool file.
        var finished = Regex.Match(plan.Output, $@"{folder.Profiles} \((\d+) finished").Groups[1].Value;
        Assert.InRange(int.Parse(finished, CultureInfo.InvariantCulture), Count(folder["shown"], "profiles"), stored);
        folder.AssertKept("shown");
    }

    [SkippableTheory]
    [InlineData("0.1.0/finished", 0)]
    [InlineData("0.1.0/killed", 2)]
    [InlineData("0.1.0/killed-postgres", 2)]
    [InlineData("0.2.0/finished", 0)]
    [InlineData("0.2.0/killed", 8)]
    [InlineData("0.2.0/short", 0)]
    [InlineData("0.2.0/short-killed", 13)]
    public async Task A_run_finishes_and_extends_it_with_no_stored_row_changed(string name, int onlyInSpool)
    {
        await using var folder = await OlderFolder.OpenAsync(name);
        Assert.Equal(onlyInSpool, Count(folder["stored"], "profiles") - Count(folder["shown"], "profiles"));

        await FinishExtendAndChangeAsync(folder, "stored");
    }

    [Theory]
    [InlineData("0.1.0/finished")]
    [InlineData("0.1.0/killed")]
    [InlineData("0.2.0/killed")]
    public async Task Without_its_state_folder_the_rows_of_its_tables_stay(string name)
    {
        await using var folder = await OlderFolder.OpenAsync(name);
        Directory.Delete(folder["results/.state"], recursive: true);

        await FinishExtendAndChangeAsync(folder, "shown");
    }

    [Fact]
    public async Task A_folder_with_rows_of_both_releases_opens_in_every_command()
    {
        await using var folder = await OlderFolder.OpenAsync("0.1.0/killed");

        await AssertRunsAsync(folder, folder.Profiles);

        await AssertOpensAsync(folder, "complete");
    }

    [Fact]
    public async Task An_imported_shard_gives_the_results_of_its_source()
    {
        await using var folder = await OlderFolder.OpenAsync("0.1.0/imported");

        await GetOutputAsync("run", folder["cohort"], "--out", folder["of-shard"]);
        await GetOutputAsync("run", folder["tumour.cnr"], "--out", folder["of-source"]);

        Tables.AssertEqual(folder["of-source"], folder["of-shard"]);
        Assert.Equal(["1|50000", "50001|80000"], Tables.Select(folder["of-shard"], "segments", "start, \"end\""));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Rows_stay_although_their_files_are_now_read_in_another_way(bool hasState)
    {
        await using var folder = await OlderFolder.OpenAsync("0.1.0/misread");
        var stored = Count(folder.Results, "profiles");
        if (!hasState)
        {
            Directory.Delete(folder["results/.state"], recursive: true);
        }

        // COBALT's file now gives sample A. A change to one file, where it lies, must cost the others nothing.
        var manifest = File.ReadAllText(folder["results/run.json"]);
        var here = JsonEncodedText.Encode(folder["cohort"] + Path.DirectorySeparatorChar).Value;
        File.WriteAllText(folder["results/run.json"], manifest.Replace("/srv/data/cohort/", here, Ordinal));
        File.AppendAllText(folder["cohort/a.cnr"], "chr1\t400000\t410000\t-\t1\n");
        var first = await folder.RunAsync();
        Tables.Write(folder["cohort/new.parquet"], Tables.Cohort(samples: 1, chromosomes: 2, points: 60, first: 20));
        var second = await folder.RunAsync();

        Assert.True((first.ExitCode, second.ExitCode) == (0, 0), first.Error + second.Error);
        Assert.Matches("unlike.csv: .* An earlier release read this file", second.Error);
        folder.AssertKept("stored", "sample <> 'a'");
        Assert.Equal(["41"], Tables.Select(folder.Results, "profiles", "n_points", "sample = 'a'"));
        Assert.Equal(stored + 3, Count(folder.Results, "profiles"));
        var samples = await GetOutputAsync("export", folder.Results, "--format", "tsv", "--table", "samples");
        Assert.Contains("\ntumorReadDepth\t", samples);
    }

    private static async Task FinishExtendAndChangeAsync(OlderFolder folder, string kept)
    {
        await AssertRunsAsync(folder, folder.Profiles);
        folder.AssertKept(kept);

        Tables.Write(folder["cohort/new.parquet"], Tables.Cohort(samples: 1, chromosomes: 2, points: 60, first: 20));
        await AssertRunsAsync(folder, folder.Profiles + 2);
        folder.AssertKept(kept);
        AssertVersions(folder, kept);
        var status = await GetOutputAsync("status", folder.Results);
        Assert.Equal(folder.ResultsVersion != Versions.Results, status.Contains("mixes results", Ordinal));

        var before = Tables.Computations(folder.Results);
        var replacement = Assert.Single(Directory.GetFiles(folder["changed"], "*.*"), IsInput);
        File.Copy(replacement, folder[$"cohort/{Path.GetFileName(replacement)}"], overwrite: true);
        await AssertRunsAsync(folder, folder.Profiles + 2);

        // Rows of the current version depend on their whole sample, and older rows only on their own profile.
        var outdated = folder.ResultsVersion == Versions.Results ? "sample = 's1'" : ChangedProfile;
        folder.AssertKept(kept, $"NOT ({outdated})");
        Assert.Equal(
            Tables.Select(folder.Results, "profiles", "sample, chromosome, part, seconds, worker", outdated).Order(),
            Tables.Computations(folder.Results).Except(before).Order());
        Assert.Equal(["2"], Tables.Select(folder.Results, "change_points", "round(step)", ChangedProfile));
    }

    private static void AssertVersions(OlderFolder folder, string kept)
    {
        var stored = Count(folder[kept], "profiles");
        var expected = Enumerable.Repeat(folder.ResultsVersion, stored)
            .Concat(Enumerable.Repeat(Versions.Results, folder.Profiles + 2 - stored));
        Assert.Equal(expected, Tables.Select(folder.Results, "profiles", "results_version"));
    }

    private static bool IsInput(string path) => Path.GetExtension(path) is ".csv" or ".parquet";

    private static async Task AssertRunsAsync(OlderFolder folder, int profiles)
    {
        var result = await folder.RunAsync();
        Assert.True(result.ExitCode == folder.RunExit, result.Error);
        Assert.Equal(profiles, Count(folder.Results, "profiles"));
        Assert.Equal(
            Tables.Select(folder.Results, "profiles", "DISTINCT sample").Order(),
            Tables.Select(folder.Results, "samples", "sample").Order());
        Tables.AssertSound(folder.Results);
    }

    private static async Task AssertOpensAsync(OlderFolder folder, string state)
    {
        var results = folder.Results;
        using var status = JsonDocument.Parse(await GetOutputAsync("status", results, "--json"));
        Assert.Equal(state, status.RootElement.GetProperty("state").GetString());
        Assert.Equal(folder.Profiles, status.RootElement.GetProperty("total").GetInt32());

        async Task<string[]> ExportAsync(string format, params string[] options) =>
            (await GetOutputAsync(["export", results, "--format", format, .. options])).Split('\n')[..^1];

        foreach (var table in Tables.Names)
        {
            Assert.Equal(1 + Count(results, table), (await ExportAsync("tsv", "--table", table)).Length);
        }

        // Every invented sample has 40 points on chr1, 1,000 bases apart, and a gain from the 26th.
        var segments = Count(results, "segments");
        Assert.Equal(1 + segments, (await ExportAsync("tsv", "--table", "calls")).Length);
        Assert.Equal(1 + segments, (await ExportAsync("cbioportal")).Length);
        Assert.Contains(await ExportAsync("seg"), line => line.StartsWith("s2\tchr1\t26000\t40000\t15\t", Ordinal));
        Assert.Equal(Count(results, "change_points"), (await ExportAsync("bed")).Length);
        Assert.Contains("chr1\t25999\t26000\t1", await ExportAsync("bedgraph", "--sample", "s2"));
        Assert.Contains(await ExportAsync("vcf"), line => line.StartsWith("chr1\t25999\t.\tN\t<DUP>", Ordinal));
        var recurrent = await ExportAsync("tsv", "--table", "recurrent_breakpoints", "--top", "1");
        Assert.StartsWith("chr1\t1\t", recurrent[1]);

        Assert.Contains("<svg", await GetOutputAsync("plot", results, "--sample", "s2", "--chromosome", "chr1"));
        var comparison = await GetOutputAsync("compare", results, "--region", "chr1:1-40000", "--samples", "s1,s2");
        Assert.Contains("Most probable common position: 26,000", comparison);
        await GetOutputAsync("report", results, "--out", folder["site"]);
        var samples = Tables.Select(results, "profiles", "DISTINCT sample").Count;
        Assert.Equal(samples, Directory.GetFiles(folder["site/report-data"], "sample-*.js").Length);
    }

    private static int Count(string results, string table) => Tables.Select(results, table, "sample").Count;
}
