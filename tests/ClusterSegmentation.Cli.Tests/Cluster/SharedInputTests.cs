namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>A run whose tasks share a panel and tracks gives a local run's tables on several workers.</summary>
public sealed class SharedInputTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public async Task A_panel_tracks_alleles_a_sheet_and_joint_work_together()
    {
        await Processes.GetOutputAsync(
            "simulate", "--out", temp["simulated"], "--samples", "6", "--biopsies", "2", "--normals", "6",
            "--chromosomes", "6", "--points", "6000", "--depth", "200", "--gc-bias", "0.5", "--alleles");
        await Processes.GetOutputAsync("reference", temp["simulated/_normals"], "--out", temp["panel.parquet"]);
        var (tumours, normals) = ($"'{temp["simulated/*.parquet"]}'", $"'{temp["simulated/_normals/*.parquet"]}'");
        string WriteCsv(string name, string query) => Tables.WriteCsv(temp[name], query);

        const string Locus = "chromosome, position";
        var bins = $"(SELECT DISTINCT {Locus}, gc FROM {tumours}) ORDER BY ALL";
        string[] arguments =
        [
            Tables.Write(temp["in/tumours.parquet"], $"SELECT sample, {Locus}, count FROM {tumours}"),
            WriteCsv("in/normals.csv", $"SELECT sample, {Locus}, count FROM {normals}"),
            "--reference", temp["panel.parquet"],
            "--gc", WriteCsv("gc.csv", $"SELECT {Locus}, gc FROM {bins}"),
            "--mappability", WriteCsv("map.csv", $"SELECT {Locus}, 0.95 + sin(position) / 25 mappability FROM {bins}"),
            "--alleles", WriteCsv("snps.csv", $"SELECT * EXCLUDE (count, gc) FROM {tumours} WHERE ref_count >= 0"),
            "--sample-sheet", temp["simulated/_truth/sample_sheet.tsv"],
            "--joint",
        ];

        await AssertClusterEqualsLocalAsync(arguments);

        Assert.Equal(
            ["gc | mappability | normal | reference"],
            Tables.Select(temp["cluster"], "samples", "DISTINCT corrections"));
        Assert.NotEmpty(Tables.Select(temp["cluster"], "segments", "sample", "minor_fraction < 0.4"));
    }

    [SkippableFact]
    public async Task The_public_melanomas_are_corrected_by_their_panel()
    {
        var normals = Needs.Shared("data", "raw", "panel_normals.parquet");
        await Processes.GetOutputAsync("reference", normals, "--out", temp["panel.parquet"]);

        await AssertClusterEqualsLocalAsync(
            [Needs.Shared("data", "raw", "panel_tumours.parquet"), "--reference", temp["panel.parquet"]]);
    }

    [Fact]
    public async Task A_damaged_panel_fails_every_sample_by_name_and_crashes_no_worker()
    {
        await Processes.GetOutputAsync(
            "simulate", "--out", temp["in"], "--samples", "6", "--normals", "3", "--points", "20000", "--depth", "100");
        await Processes.GetOutputAsync("reference", temp["in/_normals"], "--out", temp["panel.parquet"]);
        var bytes = File.ReadAllBytes(temp["panel.parquet"]);
        bytes.AsSpan(4, 1000).Clear();
        File.WriteAllBytes(temp["panel.parquet"], bytes);

        var run = await Processes.ClustersegAsync(
            "run", temp["in"], "--reference", temp["panel.parquet"], "--out", temp["out"], "--workers", "1");

        Assert.Equal(3, run.ExitCode);
        Assert.DoesNotContain("crashed", run.Error);
        Assert.Equal(["True"], Tables.Select(temp["out"], "profiles", "DISTINCT error LIKE '%panel.parquet%damaged%'"));
    }

    private async Task AssertClusterEqualsLocalAsync(string[] arguments)
    {
        await Processes.GetOutputAsync(["run", .. arguments, "--out", temp["local"]]);

        // Both workers wait before the coordinator starts, so that each gets tasks.
        var address = $"127.0.0.1:{PostgresServer.FreePort()}";
        using var first = NodeProcess.Clusterseg("worker", "--join", address, "--workers", "1");
        using var second = NodeProcess.Clusterseg("worker", "--join", address, "--workers", "1");
        await Task.WhenAll(first.ExpectAsync("Waiting for"), second.ExpectAsync("Waiting for"));
        await Processes.GetOutputAsync(
            ["run", .. arguments, "--out", temp["cluster"], "--workers", "0", "--listen", address]);

        Tables.AssertEqual(temp["local"], temp["cluster"]);
        Assert.Equal(2, Tables.Select(temp["cluster"], "profiles", "DISTINCT worker", "status = 'ok'").Count);
    }
}
