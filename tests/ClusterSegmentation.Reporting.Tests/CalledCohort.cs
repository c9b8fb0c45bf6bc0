using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Tests;

/// <summary>A tumour so impure that one copy is within the default threshold, and a flat sample.</summary>
internal static class CalledCohort
{
    public const string Tumour = "=tumour <b>";
    public const double Purity = 0.22;

    /// <summary>Each chromosome has two halves of 20,000 bases.</summary>
    public static readonly (int First, int Second)[] Copies =
        [(2, 1), (1, 1), (3, 2), (2, 2), (2, 3), (2, 2), (1, 2), (2, 2), (2, 6), (2, 2), (2, 2), (3, 3)];

    public static StoredCohort WithTumour(this StoredCohort cohort, PosteriorDetail detail = PosteriorDetail.Points)
    {
        var draws = new Draws(1);
        static double Level(int copies) => Math.Log2(1 + Purity * (copies / 2.0 - 1));
        ProfileRecord Profile(string sample, int number, int first, int second) => StoredCohort.Profile(
            new ProfileKey(sample, $"chr{number + 1}"), draws.Steps(0.02, (200, Level(first)), (200, Level(second))));

        return cohort.Commit(
            [
                .. Copies.Select((halves, number) => Profile(Tumour, number, halves.First, halves.Second)),
                .. Enumerable.Range(0, 3).Select(number => Profile("flat", number, 2, 2)),
                StoredCohort.Failed(new ProfileKey("failed", "chr1"), "No points."),
            ],
            detail);
    }

    public static StoredCohort Called(this StoredCohort cohort)
    {
        CallTables.Write(cohort.Root, new CohortCaller(cohort.Open(), _ => default).Call(threads: 2));
        return cohort;
    }

    /// <summary>Reads a BED whose lines are separated by semicolons.</summary>
    public static GeneFile Genes(this StoredCohort cohort, string lines)
    {
        File.WriteAllText(cohort["genes.bed"], lines.Replace(';', '\n'));
        return GeneFile.Read(cohort["genes.bed"]);
    }
}
