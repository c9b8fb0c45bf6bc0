using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Reporting.Tests.Export;

internal static class StoredExports
{
    public static string Export(this StoredCohort cohort, Action<ExportJob> export)
    {
        using var text = new StringWriter();
        export(new ExportJob(cohort.Open(), new TabbedWriter(text), cohort.Warnings.Add));
        return text.ToString();
    }

    public static string[][] Rows(this StoredCohort cohort, Action<ExportJob> export) =>
    [
        .. cohort.Export(export).Split('\n')[..^1]
            .Where(line => !line.StartsWith("##", StringComparison.Ordinal))
            .Select(line => line.Split('\t')),
    ];
}
