using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>Writes the report: a static site that opens from disk.</summary>
internal static class SiteBuilder
{
    /// <returns>The path of the page to open.</returns>
    public static string Build(
        ResultFolder folder, string output, CallSettings calls, long? windowBases = null, GenePages? genes = null)
    {
        var cohort = new CohortPage(folder, windowBases);
        using var site = new SiteFolder(output, new OutputGuard(folder.Run, genes?.InputPath));
        var pages = new SamplePages(folder, site);
        var tumours = new TumourPages(folder, site);
        using var finished = folder.ReadSamples(calls).GetEnumerator();
        foreach (var (number, name) in folder.Samples.Index())
        {
            var sample = folder.ProfilesOf(name).Any(p => p.Ok) && finished.MoveNext() ? finished.Current : new SampleResult(name, []);
            cohort.Add(sample);
            pages.Begin(number, DisplayScale.For(sample.Profiles));
            tumours.Add(sample);
        }

        pages.Finish();
        cohort.Write(site, calls);
        tumours.Finish();
        genes?.Write(site, calls);
        return site.Publish();
    }
}
