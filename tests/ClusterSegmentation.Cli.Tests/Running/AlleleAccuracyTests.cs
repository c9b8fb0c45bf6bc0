using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Alleles and patients of the public data, from their files to the scorer.</summary>
public sealed class AlleleAccuracyTests : IDisposable
{
    private readonly TempFolder temp = new();

    private string Out => temp["out"];

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task The_dilutions_changes_are_found_with_intervals_that_cover_them()
    {
        await RunAsync("known/dilutions.parquet");

        var score = await ScoreAsync("dilutions_truth.tsv");

        Assert.InRange(Figure(score, "f1"), 0.76, 1);
        Assert.InRange(Figure(score, "covered"), 0.93, 1);
    }

    [SkippableFact]
    public async Task A_patients_changes_are_found_together()
    {
        var sheet = Needs.Shared("data", "known", "patient_sheet.tsv");
        await RunAsync("known/patient.parquet", "--joint", "--sample-sheet", sheet);

        Assert.InRange(Figure(await ScoreAsync("patient_truth.tsv"), "f1"), 0.87, 1);
    }

    [SkippableFact]
    public async Task A_pileup_shows_its_neutral_LOH_and_an_array_its_deletion()
    {
        await RunAsync("alleles/stomach.csv.gz", Needs.Shared("data", "alleles", "offspring.txt.gz"));

        Assert.Equal(
            ["3", "6"],
            Tables.Select(
                Out,
                "segments",
                "DISTINCT chromosome",
                "sample = 'stomach' AND n_snps > 30 AND abs(mean) < 0.1 AND minor_fraction < 0.1"));
        Assert.Contains(
            "3|3974670|4071644", Tables.Select(Out, "segments", "chromosome, start, \"end\"", "mean < -0.3"));
    }

    private static double Figure(string score, string name) =>
        double.Parse(Regex.Match(score, $"{name} ([0-9.]+)").Groups[1].Value, CultureInfo.InvariantCulture);

    private async Task RunAsync(string file, params string[] more)
    {
        var run = await Processes.ClustersegAsync(["run", Needs.Shared("data", file), .. more, "--out", Out]);
        Assert.True(run.ExitCode == 0, run.Error);
    }

    private Task<string> ScoreAsync(string truth) =>
        Scorer.RunAsync(Out, "truth", Needs.Shared("data", "known", truth));
}
