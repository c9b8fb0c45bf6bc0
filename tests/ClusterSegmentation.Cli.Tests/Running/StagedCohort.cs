namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>A cohort that has several tasks in every stage, and the files that show a run to be in each.</summary>
internal static class StagedCohort
{
    private const int Files = 5;

    /// <summary>A stage's first answer appears while its other tasks, or the next stage's, are under way.</summary>
    public static readonly (string Folder, string Pattern)[] Marks =
    [
        (".state/imports", "*.parquet"),
        (".state/scans", "*.scan"),
        (".state/regrouped", "*.regrouped"),
        (".state/prepared", "*.prepared"),
        (".state/spool", "*.rows"),
    ];

    /// <summary>
    /// Text files, files that each hold one chromosome of the same samples, and a sample to be spread.
    /// </summary>
    public static void Write(string folder, int points)
    {
        Tables.Write(
            Path.Combine(folder, "long.parquet"), Tables.Cohort(samples: 1, chromosomes: 6, points: 8 * points));
        for (var i = 1; i <= Files; i++)
        {
            var scattered = $"FROM ({Tables.Cohort(samples: 4, Files, points, first: 10)}) WHERE chromosome = 'chr{i}'";
            Tables.Write(Path.Combine(folder, $"chr{i}.parquet"), scattered);
            Tables.Query($"COPY ({Tables.Cohort(1, chromosomes: 2, points, first: 1 + i)}) TO '{folder}/text{i}.csv'");
        }
    }

    public static bool Shows(string results, (string Folder, string Pattern) mark)
    {
        var folder = Path.Combine(results, mark.Folder);
        return Directory.Exists(folder)
            && Directory.GetFiles(folder, mark.Pattern, SearchOption.AllDirectories).Length > 0;
    }
}
