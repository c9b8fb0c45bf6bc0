using System.Diagnostics;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>
/// How many seconds this run's profiles take for each estimated one. Machines differ, and so do profiles: waves and
/// many segments cost time that a profile's length does not show.
/// </summary>
internal static class Pace
{
    /// <summary>Less work than this is mostly the compiling of the engine.</summary>
    private const double LeastCost = 2;

    private const int PilotSamples = 3;
    private const double PilotCostPerSample = 0.3;

    /// <summary>From the profiles that are finished, or null if they are too few to tell.</summary>
    public static double? Measured(Ledger ledger, RunSettings settings)
    {
        var timed = ledger.Profiles.Where(fact => !fact.Failed && fact.ResultsVersion == Versions.Results).ToList();
        var cost = timed.Sum(fact => SampleWork.CostOf(fact.Points, settings));
        return cost >= LeastCost ? timed.Sum(fact => (double)fact.Seconds) / cost : null;
    }

    /// <summary>
    /// From about a second's worth of profiles of a few samples, which this thread segments and discards.
    /// </summary>
    public static double Pilot(
        IReadOnlyList<SampleWork> samples, Func<SampleWork, SampleReading> read, StageContext context)
    {
        var cost = 0.0;
        var seconds = 0.0;
        foreach (var number in
            Enumerable.Range(0, PilotSamples).Select(i => i * samples.Count / PilotSamples).Distinct())
        {
            var task = Parcel.Open(read(samples[number]).Open(PrepareOrder.Types.Goal.Prepare), Order.Parser);
            var sample = PrepareStage.Run(task.Header.Prepare, task.Attachments, context)[0];
            var trial = sample with { Profiles = Trial(sample, context.Settings) };
            if (cost == 0)
            {
                // The first call compiles the engine.
                SegmentStage.Run([trial], context);
            }

            var started = Stopwatch.GetTimestamp();
            SegmentStage.Run([trial], context);
            seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
            cost += trial.Profiles.Sum(profile => SampleWork.CostOf(profile.PointCount, context.Settings));
        }

        // A short trial is mostly overhead, so the estimate keeps the weight of the work that the trial lacked.
        var lacking = Math.Max(0, PilotCostPerSample / 3 - cost);
        return (seconds + lacking) / (cost + lacking);
    }

    /// <summary>A sample's first profiles, the last of them cut short if it is long.</summary>
    private static List<ProfileRecord> Trial(LoadedSample sample, RunSettings settings)
    {
        var trial = new List<ProfileRecord>();
        var left = PilotCostPerSample;
        foreach (var profile in sample.Profiles.Where(profile => profile is { Error: null, IsMasked: false })
            .TakeWhile(_ => left > 0))
        {
            var points = profile.PointCount;
            while (SampleWork.CostOf(points, settings) > PilotCostPerSample)
            {
                points = points * 3 / 4;
            }

            left -= SampleWork.CostOf(points, settings);
            trial.Add(profile with
            {
                PointCount = points,
                Values = profile.Values[..points],
                Weights = profile.Weights.IsEmpty ? default : profile.Weights[..points],
                Corrected = profile.Corrected.IsEmpty ? default : profile.Corrected[..points],
                Starts = profile.Starts[..points],
                Ends = profile.Ends[..points],
            });
        }

        return trial;
    }
}
