using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Reporting.Genome;
using static ClusterSegmentation.Reporting.Site.DataScript;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>Adds each sample's fits, landscape and copy numbers to the report, if the folder has been called.</summary>
internal sealed class TumourPages(ResultFolder folder, SiteFolder site)
{
    private readonly StoredCalls? stored = StoredCalls.Find(folder);
    private readonly List<double?[]> best = [];

    private Func<string, Sex> SexOf => field ??= CohortCaller.SexesOf(folder);

    /// <summary>Takes the samples in the folder's order, each after its file has begun.</summary>
    public void Add(SampleResult sample)
    {
        if (stored?.Of(sample.Name) is not { } calls)
        {
            return;
        }

        var landscape = Landscape.Of(new MeasuredSample(sample, SexOf(sample.Name)).Segments(calls.Best.Gamma));
        Append(site.DataFile($"sample-{best.Count}"), "extend", best.Count, new
        {
            calls.Fits,
            Top = CopyAxis.Top(calls),
            Landscape = landscape?.Drops.Select(
                row => string.Concat(row.Select(d => (char)('a' + LandscapeShades.Of(d))))),
            Copies =
                from profile in calls.CopyNumbers
                from row in profile.Value
                where row.Number is not null
                select new
                {
                    Chromosome = folder.Cohort.Of(profile.Key),
                    row.Start,
                    row.End,
                    row.Number!.Total,
                    row.Number.Minor,
                    Probability = Round(row.Number.Probability, 4),
                    Copies = Round(row.Number.Copies, 3),
                    Subclonal = row.Number.IsSubclonal,
                    row.Loh,
                },
        });
        best.Add([calls.Best.Purity, calls.Best.Ploidy, Round(calls.Best.Probability, 4)]);
    }

    /// <summary>Follows the cohort's own data.</summary>
    public void Finish()
    {
        if (stored is null)
        {
            return;
        }

        var tumours = new
        {
            Best = best,
            Ploidies = new[] { Landscape.LeastPloidy, Landscape.MostPloidy },
            Shades = LandscapeShades.Colours.Select(colour => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}"),
            Palest = LandscapeShades.Marks[^1],
        };
        Append(site.DataFile("cohort"), "extendCohort", new { tumours });
    }
}
