using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>A sample, and what is left to do for it.</summary>
internal sealed class SampleWork
{
    /// <summary>What a profile costs around its inference, which keeps a task of tiny ones bounded.</summary>
    private const double SecondsPerProfile = 5e-5;

    /// <summary>Decoding a row and learning from it.</summary>
    private const double PreparingSecondsPerRow = 2e-7;

    private readonly RunSettings settings;
    private readonly ILookup<string, ResultFact> finished;

    /// <param name="sample">The sample.</param>
    /// <param name="standing">Its finished profiles, each with its bundle.</param>
    /// <param name="settings">The run's settings.</param>
    public SampleWork(Sample sample, (ResultFact Fact, int Bundle)[] standing, RunSettings settings)
    {
        this.settings = settings;
        Sample = sample;
        finished = standing.ToLookup(found => found.Fact.Chromosome, found => found.Fact);
        Bundles = [.. standing.Select(found => found.Bundle).Distinct()];
        Cost = PreparingCost;
        foreach (var track in sample.Tracks)
        {
            var missing = MissingParts(track).Count();
            var cost = CostOf(track) * missing / PartCount(track);
            Profiles += missing;
            Cost += cost;
            LongestCost = Math.Max(LongestCost, cost);
        }
    }

    public Sample Sample { get; }

    /// <summary>Where its finished profiles are.</summary>
    public IReadOnlyList<int> Bundles { get; }

    /// <summary>How many are left. A chromosome counts as one until it has been split.</summary>
    public int Profiles { get; }

    /// <summary>The estimated seconds for all that is left.</summary>
    public double Cost { get; }

    /// <summary>Those of its longest track.</summary>
    public double LongestCost { get; }

    public double PreparingCost => Sample.Rows * PreparingSecondsPerRow;

    public bool MayBeSplit => settings.Splitter.IsActive;

    /// <summary>Whether any of its rows must be read.</summary>
    public bool IsRead => Sample.Tracks.Exists(track => Refusal(track) is null);

    /// <summary>The samples whose rows are read for it.</summary>
    public IEnumerable<Sample> Sources => IsRead ? [Sample, .. Sample.Others] : [];

    /// <summary>The estimated seconds for a profile of this length, on a typical core.</summary>
    public static double CostOf(int points, RunSettings settings) =>
        SecondsPerProfile + (points > 0 ? InferenceCost.Seconds(points, settings.Segmenter.Inference) : 0);

    /// <summary>Each sample alone, or with those that are segmented with it, where the first of them stands.</summary>
    public static IEnumerable<SampleWork[]> Together(IEnumerable<SampleWork> samples) =>
        samples.GroupBy(work => (object?)work.Sample.Patient ?? work).Select(group => group.ToArray());

    public bool IsFinished(string chromosome, int part) => finished[chromosome].Any(fact => fact.Part == part);

    /// <summary>Into how many parts a track is split, as far as that is known.</summary>
    public int PartCount(Track track) => finished[track.Chromosome].FirstOrDefault()?.PartCount ?? 1;

    public IEnumerable<int> MissingParts(Track track) =>
        Enumerable.Range(1, PartCount(track)).Except(finished[track.Chromosome].Select(fact => fact.Part));

    public PrepareOrder.Types.Sample ToOrder()
    {
        var order = Describe(Sample);
        PrepareOrder.Types.Sample? Other(Sample? rows) => IsRead && rows is not null ? Describe(rows) : null;
        order.Normal = Other(Sample.Normal);
        order.Alleles = Other(Sample.Alleles);
        order.NormalAlleles = Other(Sample.NormalAlleles);
        order.Patient = Sample.Patient?.Name ?? "";
        return order;
    }

    private PrepareOrder.Types.Sample Describe(Sample sample) => new()
    {
        Name = sample.Name,
        Fingerprint = sample.Fingerprint,
        Sex = (int)sample.Sex,
        Tracks =
        {
            sample.Tracks.Select(track => new PrepareOrder.Types.Track
            {
                Chromosome = track.Chromosome,
                Rows = track.Rows,
                Points = track.Points,
                ValueKind = (int)track.Kind,
                HasWeights = track.HasWeights,
                IsDeclared = track.IsDeclared,
                IsInherited = track.IsInherited,
                Refusal = Refusal(track) ?? "",
            }),
        },
    };

    /// <summary>What is known to be wrong without reading the rows.</summary>
    private string? Refusal(Track track) =>
        Sample.Problem ?? track.Problem ?? (settings.Splitter.IsActive ? null : ProfileAssembler.TooLong(track.Points));

    private double CostOf(Track track)
    {
        var points = Refusal(track) is null ? track.Points : 0;
        var fewestParts = 1 + (points / (InferenceCost.MaxPoints + 1));
        return fewestParts * CostOf((int)(points / fewestParts), settings);
    }
}
