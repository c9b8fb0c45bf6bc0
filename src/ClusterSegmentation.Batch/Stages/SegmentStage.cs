using System.Diagnostics;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>
/// Segments profiles one after another, or a patient's on one stretch together, and encodes their rows. A profile that
/// throws fails alone.
/// </summary>
internal sealed class SegmentStage(IReadOnlyList<LoadedSample> samples, StageContext context)
{
    /// <summary>Those that were computed with another sample's, until their turn comes.</summary>
    private readonly Dictionary<ProfileKey, Outcome> computed = [];

    private readonly ILookup<(string?, int), (LoadedSample Sample, ProfileRecord Profile)> stretches = samples
        .Where(sample => sample.Patient is not null)
        .SelectMany(sample => sample.Profiles, (sample, profile) => (Sample: sample, Profile: profile))
        .ToLookup(each => (each.Sample.Patient?.Name, each.Sample.Stretches.GetValueOrDefault(each.Profile.Key)));

    public static TableSet Run(IEnumerable<LoadedSample> samples, StageContext context)
    {
        List<LoadedSample> loaded = [.. samples];
        var stage = new SegmentStage(loaded, context);
        var tables = new TableSet();
        tables.AddProfiles(
            from sample in loaded
            from profile in sample.Profiles
            where !sample.Finished.Contains(profile.Key)
            select stage.OutcomeOf(sample, profile),
            context.Settings.Posteriors);
        return tables;
    }

    /// <summary>The coordinator checks these columns by their least and greatest values, which a NaN escapes.</summary>
    private static void RequireNumbers(Posterior posterior)
    {
        if (posterior.ChangeProbability.Span.Contains(double.NaN) || posterior.PosteriorMean.Span.Contains(double.NaN))
        {
            throw new ArithmeticException("a point's posterior is not a number");
        }
    }

    private Outcome OutcomeOf(LoadedSample sample, ProfileRecord profile)
    {
        context.Cancel.ThrowIfCancellationRequested();
        if (profile.Error is not null || profile.IsMasked)
        {
            return new Outcome(profile);
        }

        if (sample.Patient is not { } patient)
        {
            SampleOutcome[] Alone(SegmenterSettings settings) =>
                [new(context.Worker.Segment(
                    LoadedSample.ValuesOf(profile), sample.Model!, settings, context.Cancel), null)];
            return Segment([profile], Alone)[0];
        }

        if (!computed.ContainsKey(profile.Key))
        {
            var members = stretches[(patient.Name, sample.Stretches[profile.Key])].ToList();
            SampleOutcome[] Together(SegmenterSettings settings)
            {
                var model = PatientModel.FromNumbers([.. patient.Model.Values]);
                var profiles = new ProfileRecord?[model.Samples.Count];
                members.ForEach(member => profiles[member.Sample.Patient!.Place] = member.Profile);
                var outcomes = JointSegmenter.Segment(PatientGrid.Of(profiles), model, settings, context.Cancel);
                return [.. members.Select(member => outcomes[member.Sample.Patient!.Place])];
            }

            foreach (var each in Segment(members.ConvertAll(member => member.Profile), Together))
            {
                computed[each.Record.Key] = each;
            }
        }

        computed.Remove(profile.Key, out var outcome);
        return outcome!;
    }

    private List<Outcome> Segment(List<ProfileRecord> profiles, Func<SegmenterSettings, SampleOutcome[]> segment)
    {
        var signed = profiles.ConvertAll(profile => profile with { Worker = context.Worker.Node });
        List<Outcome> Failure(string reason, bool retry) =>
            signed.ConvertAll(profile => new Outcome(profile with { Error = reason }, retry));
        var share = context.Worker.Share;
        var settings = context.Settings.OfPreparedProfiles;
        var bytes = SegmentMemory.Of([.. profiles.Select(profile => profile.PointCount)], settings);
        if (bytes > share.MemoryBytes)
        {
            return Failure(
                $"It needs about {bytes >> 20:N0} MB and the worker can spare {share.MemoryBytes >> 20:N0} MB. "
                    + "Run again with more memory, or cut it with --split-gap.",
                retry: true);
        }

        using var claim = share.Enter(bytes, context.Cancel);
        try
        {
            var lending = settings with { Inference = settings.Inference with { IdleCores = claim.BorrowIdleCores } };
            var started = Stopwatch.GetTimestamp();
            var outcomes = segment(lending);
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds / profiles.Count;
            Array.ForEach([.. outcomes.Select(each => each.Result?.Posterior).OfType<Posterior>()], RequireNumbers);
            return [.. signed.Zip(outcomes, (profile, each) => new Outcome(each.Result is null
                ? profile with { Error = each.Error!.Message }
                : profile with { Result = each.Result, Seconds = seconds }))];
        }
        catch (ProfileException e)
        {
            return Failure(e.Message, retry: false);
        }
        catch (OutOfMemoryException)
        {
            return Failure(
                "The worker ran out of memory. Run again with more memory or fewer --workers, "
                    + "or cut the profile with --split-gap.",
                retry: true);
        }
        catch (Exception e) when (!context.Cancel.IsCancellationRequested)
        {
            return Failure($"A fault of the program ({e.GetType().Name}: {e.Message}). Please report it.", retry: true);
        }
    }
}
