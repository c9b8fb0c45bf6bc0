using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Genome;
using static ClusterSegmentation.Reporting.Site.DataScript;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// Writes a data file for each sample. The large tables are read once, in their stored order,
/// and each profile's rows are appended to its sample's file, so memory does not grow with the points.
/// </summary>
internal sealed class SamplePages(ResultFolder folder, SiteFolder site)
{
    private const double LeastLocationProbability = 1e-4;

    private readonly PathRedactor redactor = new(folder.Run);
    private readonly Dictionary<ProfileKey, (int Sample, int Profile, DisplayScale Scale)> places = [];

    private readonly Dictionary<string, SampleRecord> summaries =
        folder.ReadSampleTable().DistinctBy(sample => sample.Name).ToDictionary(sample => sample.Name);

    /// <summary>Starts a sample's file with its profiles, failed ones too.</summary>
    public void Begin(int sample, IReadOnlyList<DisplayScale> scales)
    {
        var summary = summaries.GetValueOrDefault(folder.Samples[sample]);
        var rows = folder.ProfilesOf(folder.Samples[sample]);
        var scaleOf = scales.ToDictionary(scale => scale.Profile.Row.Key);
        var ofChromosome = scales.ToLookup(scale => scale.Profile.Row.Key.Chromosome);
        foreach (var (profile, row) in rows.Index().Where(p => p.Item.Ok))
        {
            // The scale alone is needed from here on, and a cohort's segments need not stay in memory.
            var scale = scaleOf[row.Key];
            places[row.Key] = (sample, profile, new DisplayScale(scale.Profile with { Segments = [], ChangePoints = [] }, scale.Linear));
        }

        Append(PathOf(sample), "sample", sample, new
        {
            Name = folder.Samples[sample],
            Core = Core(scales),
            Broad = scales.Count > 0 && ValueRange.Broad(scales) is var broad ? new[] { broad.Low, broad.High } : null,
            Notices = summary?.Warnings.Select(redactor.RedactPaths) ?? [],
            Correction = summary is null ? null : new
            {
                summary.Correction.Steps,
                Before = Round(summary.Correction.NoiseBefore, 3),
                After = Round(summary.NoiseSd, 3),
                summary.Correction.Masked,
                Sex = summary.Correction.SexName,
                summary.Correction.Normal,
                Curves = summary.Correction.GcCurves,
            },
            Label = scales.Count == 0 ? null : scales[0].Label(weighted: false),
            Neutral = scales.Count == 0 ? 0 : scales[0].Neutral,
            Profiles = rows.Select(row => Describe(row, scaleOf.GetValueOrDefault(row.Key), Core([.. ofChromosome[row.Key.Chromosome]]))),
        });
    }

    /// <summary>Appends the points, the change-points' posteriors and the criteria of every profile that has begun.</summary>
    public void Finish()
    {
        Add(ResultTables.Posteriors, ProfilePoints.Columns, (scale, rows) =>
        {
            var points = new ProfilePoints(scale, rows);
            return new { Packed = PointPacker.Pack(points), Label = scale.Label(points.Weighted) };
        });
        Add(ResultTables.ChangePointPosteriors, ["number", "position", "probability"], (_, rows) => new
        {
            Locations = Enumerable.Range(0, rows.Count)
                .Where(i => rows.Reals("probability")[i] >= LeastLocationProbability)
                .GroupBy(i => rows.Integers("number")[i])
                .Select(change => new
                {
                    Number = change.Key,
                    Positions = change.Select(i => rows.Integers("position")[i]),
                    Probabilities = change.Select(i => Round(rows.Reals("probability")[i], 3)),
                }),
        });
        Add(ResultTables.Models, ["k", "bic", "icl", "bic_m"], (_, rows) =>
        {
            IEnumerable<double?> Scores(string column) => rows.Reals(column).ToArray().Select(score => double.IsFinite(score) ? Math.Round(score, 2) : (double?)null);
            return new { Models = new { K = rows.Integers("k").ToArray(), Bic = Scores("bic"), Icl = Scores("icl"), BicM = Scores("bic_m") } };
        });
    }

    private static double?[]? Core(IReadOnlyList<DisplayScale> scales) =>
        scales.Count > 0 && ValueRange.Core(scales, Interval.All) is var core ? [Round(core.Low, 9), Round(core.High, 9)] : null;

    private object Describe(ProfileRow row, DisplayScale? scale, double?[]? core) => new
    {
        Chromosome = folder.Cohort.Of(row.Key),
        row.Key.Part,
        row.Ok,
        Masked = row.IsMasked,
        Error = redactor.RedactPaths(row.Error),
        Warnings = RunSummary.Warnings(row).Select(redactor.RedactPaths),
        Count = row.Points,
        row.Dropped,
        row.Model,
        Noise = Round(row.NoiseSd),
        row.SelectedK,
        NoChange = Round(row.ProbabilityNoChange, 3),
        Core = core,
        Segments = scale?.Profile.Segments.Select(s => new
        {
            s.Start,
            s.End,
            s.Points,
            Level = Round(scale.Level(s.Mean)),
            Lower = Round(scale.Level(s.MeanLower)),
            Upper = Round(scale.Level(s.MeanUpper)),
            Probability = Round(s.Probability, 3),
            Call = scale.Profile.Kind(s).ToString().ToLowerInvariant(),
            Alleles = s.Alleles is not { } minor ? null : new
            {
                minor.Snps,
                Minor = Round(minor.Estimate, 4),
                Lower = Round(minor.Lower, 4),
                Upper = Round(minor.Upper, 4),
                State = scale.Profile.Alleles(s)?.Name(),
            },
        }) ?? [],
        Changes = scale?.Profile.ChangePoints.Select(c => new
        {
            c.Number,
            c.Position,
            Step = Round(c.Step),
            Probability = Round(c.Probability, 4),
            c.CiFirstIndex,
            c.CiLastIndex,
            c.CiStart,
            c.CiEnd,
            CiMass = Round(c.CiMass, 4),
            Existence = Round(c.Existence, 4),
            Doubtful = c.IsDoubtful,
        }) ?? [],
    };

    private string PathOf(int sample) => site.DataFile($"sample-{sample}");

    private void Add(TableSchema table, string[] columns, Func<DisplayScale, StoredRows, object> describe)
    {
        foreach (var rows in folder.Scan(table.Name, columns).Where(rows => rows.Count > 0))
        {
            var (sample, profile, scale) = places[rows.Key];
            Append(PathOf(sample), "profile", sample, profile, describe(scale, rows));
        }
    }
}
