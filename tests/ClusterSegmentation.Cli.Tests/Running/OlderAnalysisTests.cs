using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Joint runs, copy numbers and panels of release 0.2.0 open whole and keep their values.</summary>
public sealed class OlderAnalysisTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_joint_run_takes_a_new_patient_with_no_stored_row_changed(bool hasState)
    {
        await using var directory = await OlderFolder.OpenAsync("0.2.0/joint");
        if (!hasState)
        {
            Directory.Delete(directory["results/.state"], recursive: true);
        }

        AddRenamedSamples(directory, "tumour01", "tumour03");
        File.AppendAllText(directory["sheet.tsv"], "tumour03_1\tpatient03\t\ntumour03_2\tpatient03\t\n");

        var extended = await directory.RunAsync();

        Assert.True(extended.ExitCode == 0, extended.Error);
        Assert.Contains("24 profiles of 6 samples; 16 finished earlier.", extended.Error);
        directory.AssertKept("stored");
        directory.AssertSampleRowsKept("samples");
        Tables.AssertSound(directory.Results);
        Assert.Contains("<svg", await Processes.GetOutputAsync("plot", directory.Results, "--patient", "patient01"));
        Assert.Contains("tumour01_1: purity", await Processes.GetOutputAsync("call", directory.Results));
    }

    [Fact]
    public async Task Stored_copy_numbers_open_in_every_command_and_survive_a_repeated_run()
    {
        await using var directory = await OlderFolder.OpenAsync("0.2.0/called");
        var results = directory.Results;
        File.WriteAllText(directory["genes.bed"], "chr8\t127700000\t127800000\tMYC\n");
        string[] genes = ["--genes", directory["genes.bed"]];
        Task<string> ExportAsync(params string[] options) =>
            Processes.GetOutputAsync(["export", results, "--format", .. options]);

        Assert.Equal(0, (await directory.RunAsync()).ExitCode);

        foreach (var table in new[] { "fits", "copy_numbers" })
        {
            directory.AssertSampleRowsKept(table);
            var rowCount = Tables.Select(results, table, "sample").Count;
            Assert.Equal(1 + rowCount, (await ExportAsync("tsv", "--table", table)).Count('\n'));
        }

        var stored = Tables.Select(
            results, "copy_numbers", "sample, total", "chromosome = 'chr8' AND 127750000 BETWEEN start AND \"end\"");
        File.WriteAllText(directory["genes.tsv"], await ExportAsync(["tsv", "--table", "genes", .. genes]));
        Assert.Equal(stored, Tables.Query($"SELECT sample, total FROM '{directory["genes.tsv"]}' ORDER BY ALL"));
        Assert.Contains("##FORMAT=<ID=CN,", await ExportAsync("vcf"));
        Assert.Contains(
            "<svg", await Processes.GetOutputAsync("plot", results, "--sample", "tumour02", "--copy-numbers"));
        Assert.EndsWith("index.html", (await Processes.GetOutputAsync(["report", results, .. genes])).Trim());
    }

    [Fact]
    public async Task A_called_run_is_extended_and_called_again_with_its_pinned_purity()
    {
        await using var directory = await OlderFolder.OpenAsync("0.2.0/called");
        Assert.Matches("tumour01: purity 0.70 .* pinned", await Processes.GetOutputAsync("call", directory.Results));
        AddRenamedSamples(directory, "tumour02", "tumour03");

        var extended = await directory.RunAsync();

        Assert.True(extended.ExitCode == 0, extended.Error);
        directory.AssertKept("stored");
        directory.AssertSampleRowsKept("samples");
        var fits = await Processes.GetOutputAsync("call", directory.Results);
        Assert.Matches("tumour01: purity 0.70 .* pinned", fits);
        Assert.Contains("tumour03: purity", fits);
    }

    [Fact]
    public async Task A_panel_is_read_whole_and_corrects_a_run()
    {
        await using var directory = await OlderFolder.OpenAsync("0.2.0/panel");
        var path = directory["panel.parquet"];

        var panel = PanelFile.Read(InputBytes.Of(path), default);
        await Processes.GetOutputAsync("run", directory["cohort"], "--reference", path, "--out", directory.Results);

        var (bins, pattern) = (panel.Bins, Assert.Single(panel.Patterns));
        Assert.Equal(
            Tables.Query($"SELECT start, \"end\", gc, usual, noise, pattern_1 FROM '{path}'"),
            Enumerable.Range(0, bins.Count).Select(i =>
                $"{bins.Starts[i]}|{bins.Ends[i]}|{bins.Gc[i]}|{panel.Usual[i]}|{panel.Noise[i]}|{pattern[i]}"));
        const string IsCorrected = "corrections LIKE '%reference' AND noise_sd < noise_sd_before";
        Assert.Equal(["4"], Tables.Select(directory.Results, "samples", "count(*)", IsCorrected));
    }

    private static void AddRenamedSamples(OlderFolder directory, string oldPrefix, string newPrefix) => Tables.Write(
        directory["cohort/new.parquet"],
        $"""
        SELECT * REPLACE (replace(sample, '{oldPrefix}', '{newPrefix}') AS sample)
        FROM '{directory["cohort/simulated-00001.parquet"]}' WHERE sample LIKE '{oldPrefix}%'
        """);
}
