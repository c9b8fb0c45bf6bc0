using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>The program with no options, on the public data, judged by the scorer that comes with it.</summary>
public sealed partial class AccuracyTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task The_labelled_tumours_have_at_most_60_errors()
    {
        Assert.InRange((await ScoreAsync("labelled.parquet", "regions"))[0], 0, 60);
    }

    [SkippableFact]
    public async Task The_Coriell_lines_have_at_most_2_false_changes_and_1_missed()
    {
        var score = await ScoreAsync("coriell.parquet", "coriell");

        Assert.InRange(score[0], 0, 2);
        Assert.InRange(score[1], 0, 1);
    }

    [SkippableFact]
    public async Task Sequencing_arrays_and_counts_stay_below_the_ceiling_and_keep_their_large_changes()
    {
        await RunAsync("shallow_wgs.parquet", "snp_tumour_chr1.parquet", "counts_lgg150.parquet", "counts_yeast.parquet");

        Assert.Empty(Tables.Select(temp["out"], "profiles", "sample, chromosome", "status <> 'ok' OR selected_k >= max_segments"));
        const string Long = "sample LIKE 'PSCBS%' AND n_points > 1000";
        Assert.Equal(["-0.6", "0", "0.4"], Tables.Select(temp["out"], "segments", "round(mean, 1)", Long).Distinct());
        Assert.Empty(Tables.Select(temp["out"], "profiles", "sample", "scale = 'count' AND n_segments < 3"));
        Assert.Empty(Tables.Select(temp["out"], "segments", "sample", "mean < -20"));
        Assert.NotEmpty(Tables.Select(temp["out"], "posteriors", "sample", "value < -1000"));
    }

    [GeneratedRegex(@"\d+")]
    private static partial Regex Number();

    private async Task RunAsync(params string[] files)
    {
        var run = await Processes.ClustersegAsync(["run", .. files.Select(file => Needs.Shared("data", file)), "--out", temp["out"]]);
        Assert.True(run.ExitCode == 0, run.Error);
    }

    private async Task<int[]> ScoreAsync(string file, string mode)
    {
        await RunAsync(file);
        var score = await Scorer.RunAsync(temp["out"], mode);
        return [.. Number().Matches(score).Select(m => int.Parse(m.Value, CultureInfo.InvariantCulture))];
    }
}
