using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Raw depths of the public data, with no options but the panel or the tracks.</summary>
public sealed class CorrectionAccuracyTests : IDisposable
{
    private readonly TempFolder temp = new();

    private string Out => temp["out"];

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task With_a_panel_the_melanomas_are_near_their_arrays()
    {
        await SucceedAsync("reference", Raw("panel_normals.parquet"), "--out", temp["panel"]);
        await SucceedAsync("run", Raw("panel_tumours.parquet"), "--reference", temp["panel"], "--out", Out);

        var score = await Scorer.RunAsync(Out, "acgh");

        double[] figures = [.. Regex.Matches(score, "[0-9.]+").Select(number => Number(number.Value))];
        Assert.InRange(figures[0], 0, 0.041);
        Assert.InRange(figures[2], 22, 74);
    }

    [SkippableFact]
    public async Task Normals_that_the_panel_has_not_seen_are_neutral()
    {
        string Half(int parity) => Tables.Write(
            temp[$"half{parity}.parquet"],
            $"FROM '{Raw("panel_normals.parquet")}' WHERE regexp_extract(sample, '[0-9]+')::INT % 2 = {parity}");
        await SucceedAsync("reference", Half(0), "--out", temp["panel"]);

        await SucceedAsync("run", Half(1), "--reference", temp["panel"], "--out", Out);

        Assert.InRange(await LeastNeutralAsync(), 0.98, 1);
    }

    [SkippableFact]
    public async Task The_glioma_keeps_its_amplicons_and_its_losses_in_at_most_30_segments()
    {
        await SucceedAsync("run", Raw("lgg150.parquet"), "--out", Out);

        double Level(string chromosome, int position) => Number(Tables.Select(
            Out, "segments", "mean", $"chromosome = '{chromosome}' AND {position} BETWEEN start AND \"end\"").Single());
        Assert.InRange(Tables.Select(Out, "segments", "mean").Count, 4, 30);
        Assert.InRange(Level("7", 55_200_000), 4, 5);
        Assert.InRange(Level("7", 140_210_000), 4, 5);
        Assert.InRange(Level("9", 22_000_000), -2, -1.6);
        Assert.InRange(Level("10", 89_700_000), -0.7, -0.55);
    }

    [SkippableFact]
    public async Task Plasma_with_no_tumour_is_neutral()
    {
        await SucceedAsync(
            "run", Raw("MBC_315_T2.ctDNA.reads.wig"), "--out", Out,
            "--gc", Raw("gc_hg19_10kb.wig.gz"), "--mappability", Raw("map_hg19_1000kb.wig"));

        Assert.InRange(await LeastNeutralAsync(), 0.98, 1);
    }

    private static string Raw(string name) => Needs.Shared("data", "raw", name);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static async Task SucceedAsync(params string[] arguments)
    {
        var result = await Processes.ClustersegAsync(arguments);
        Assert.True(result.ExitCode == 0, result.Error);
    }

    private async Task<double> LeastNeutralAsync()
    {
        await SucceedAsync("export", Out, "--format", "tsv", "--table", "calls", "--out", temp["calls.tsv"]);
        return Tables.Query($"""
            SELECT sum(("end" - start) * (call = 'neutral')::INT) / sum("end" - start) FROM '{temp["calls.tsv"]}'
            WHERE regexp_matches(chromosome::VARCHAR, '[0-9]') GROUP BY sample
            """).Min(Number);
    }
}
