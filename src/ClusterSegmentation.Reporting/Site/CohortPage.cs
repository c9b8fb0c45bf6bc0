using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Genome;
using ClusterSegmentation.Reporting.Plots;
using static ClusterSegmentation.Reporting.Site.DataScript;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>Gathers the first page's data, one sample at a time.</summary>
internal sealed class CohortPage
{
    private const int TopWindows = 20;

    private readonly ResultFolder folder;
    private readonly GenomeLayout genome;
    private readonly IReadOnlyList<BreakpointWindow> windows;
    private readonly CallFrequency frequency;
    private readonly HeatMap heat;
    private readonly List<object?[]> samples = [];

    public CohortPage(ResultFolder folder, long? windowBases)
    {
        this.folder = folder;
        windows = RecurrentBreakpoints.Compute(folder, windowBases);
        genome = new GenomeLayout(
            folder.Cohort.Names,
            folder.Scan(ResultTables.Segments.Name, "start", "end").Select(rows => (
                folder.Cohort.Of(rows.Key), rows.Integers("start").ToArray().Min(), rows.Integers("end").ToArray().Max())));
        frequency = new CallFrequency(genome);
        heat = new HeatMap(genome, folder.Samples.Count);
    }

    /// <summary>Takes the samples in the folder's order, those with no finished profile too.</summary>
    public void Add(SampleResult sample)
    {
        frequency.Add(sample, folder.Cohort);
        heat.Add(samples.Count, sample, folder.Cohort);

        var rows = folder.ProfilesOf(sample.Name);
        var done = sample.Profiles;
        var bases = done
            .SelectMany(
                p => p.Segments, (p, s) => (Kind: p.Kind(s), Alleles: p.Alleles(s), Bases: s.End - s.Start + 1.0))
            .ToList();
        double? Share(Func<CallKind, AllelicState?, bool> counts) =>
            Round(bases.Where(s => counts(s.Kind, s.Alleles)).Sum(s => s.Bases) / bases.Sum(s => s.Bases), 4);

        // An array, in the order that store.js names, since property names would outweigh the values.
        samples.Add(
        [
            sample.Name,
            done.Count,
            rows.Count(row => row.Failed),
            rows.Sum(row => RunSummary.Warnings(row).Length),
            done.Sum(p => (long)p.Row.Points),
            done.Count == 0 ? null : Round(DisplayScale.TypicalNoise(DisplayScale.For(done)), 4),
            bases.Count,
            Share((kind, _) => kind == CallKind.Gain),
            Share((kind, _) => kind == CallKind.Loss),
            done.Count == 0 ? null : Round(done[0].Baseline, 4),
            bases.Exists(s => s.Alleles is not null) ? Share((_, alleles) => alleles == AllelicState.Loh) : null,
            folder.PatientOf(sample.Name),
        ]);
    }

    public void Write(SiteFolder site, CallSettings calls) => Append(site.DataFile("cohort"), "setCohort", new
    {
        Run = RunSummary.Of(folder),
        folder.Credibility,
        folder.IsJoint,
        MostStacked = PatientFigure.MostSamples,
        calls.GainThreshold,
        calls.LossThreshold,
        FixedBaseline = calls.Baseline,
        HasPoints = folder.HasRows(ResultTables.Posteriors.Name),
        ValueRange.Reach,
        ValueRange.ShortReach,
        Chromosomes = genome.Chromosomes.Select(c => new object[] { c.Name, c.From, c.To, c.Offset }),
        Length = genome.Length,
        Samples = samples,
        Frequency = new { frequency.Measured, frequency.Gains, frequency.Losses },
        Heat = new { heat.Bins, HeatMap.Steps, HeatMap.Zero, heat.Cells },
        WindowBases = windows.Select(w => w.End - w.Start + 1).DefaultIfEmpty().Max(),

        // A page cannot show more windows than it has pixels, so each bin keeps its highest.
        Windows = windows
            .Where(w => w.ExpectedChanges >= 0.001)
            .GroupBy(w => (int)(genome[w.Chromosome].Place(w.End) / genome.Length * 2 * CallFrequency.Bins))
            .Select(bin => Describe(bin.MaxBy(w => w.ExpectedChanges)!)),
        TopWindows = RecurrentBreakpoints.Top(windows, TopWindows).Select(Describe),
    });

    private static object?[] Describe(BreakpointWindow window) => [window.Chromosome, window.Start, window.End, Round(window.ExpectedChanges), window.Samples];
}
