using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Makes each sample's profiles, corrects them, and learns what they have in common.</summary>
internal static class PrepareStage
{
    public static List<LoadedSample> Run(PrepareOrder order, IReadOnlyList<Blob> attachments, StageContext context)
    {
        var reader = new SampleLoader(order, attachments, context);
        var samples = new List<LoadedSample>();
        foreach (var sample in order.Samples)
        {
            var loaded = new LoadedSample(sample.Name, sample.Fingerprint, reader.ProfilesOf(sample));
            if (order.Goal == PrepareOrder.Types.Goal.Measure)
            {
                samples.Add(loaded);
                continue;
            }

            var normal = sample.Normal is { } named
                ? new MatchedNormal(named.Name, reader.ProfilesOf(named))
                : MatchedNormal.Within(loaded.Profiles);
            CorrectionSources Sources() => SourcesOf(order, attachments, context);
            loaded = context.Settings.Corrects ? Correct(loaded, normal, (Sex)sample.Sex, Sources, context) : loaded;
            loaded = SnpPlacement.Apply(loaded, sample, reader, context.Settings);
            samples.Add(sample.Patient == "" ? Learn(loaded, context) : loaded);
        }

        var patients = order.Samples.Index()
            .Where(sample => sample.Item.Patient != "" && order.Goal != PrepareOrder.Types.Goal.Measure)
            .OrderBy(sample => sample.Item.Name, StringComparer.Ordinal)
            .GroupBy(sample => sample.Item.Patient, sample => sample.Index);
        foreach (var patient in patients)
        {
            var learnt = PatientLearning.Learn(patient.Key, [.. patient.Select(number => samples[number])], context);
            patient.Zip(learnt).ToList().ForEach(member => samples[member.First] = member.Second);
        }

        return samples;
    }

    private static CorrectionSources SourcesOf(
        PrepareOrder order, IReadOnlyList<Blob> attachments, StageContext context)
    {
        CorrectionSources Open() => order.SharedKey != "" && !order.HasShared
            ? throw new InvalidDataException("The task needs files that this worker was never sent.")
            : SideFiles.Open(order.HasShared ? attachments[order.Shared] : null, context.Settings, context.Cancel);

        var settings = context.Settings.Text;
        return context.Worker.SharedFiles.Get($"{order.SharedKey} {settings["gc"]} {settings["mappability"]}", Open);
    }

    /// <summary>A sample that cannot be corrected as it was asked to be fails whole.</summary>
    private static LoadedSample Correct(
        LoadedSample sample, MatchedNormal? normal, Sex sex, Func<CorrectionSources> sources, StageContext context)
    {
        try
        {
            var corrected = new Corrector(sources(), context.Cancel).Correct(sample.Profiles, normal, sex);
            return sample with
            {
                Profiles = [.. corrected.Profiles],
                Correction = corrected.Record,
                Warnings = corrected.Warnings,
            };
        }
        catch (Exception e) when (e is ProfileException or UserErrorException)
        {
            return sample.Failed(e.Message);
        }
    }

    private static LoadedSample Learn(LoadedSample sample, StageContext context)
    {
        // The order of the input must not show in a sum's last digits.
        ProfileValues[] profiles =
        [
            .. sample.Profiles
                .Where(profile => profile is { Error: null, IsMasked: false })
                .OrderBy(profile => profile.Key.Chromosome, StringComparer.Ordinal)
                .Select(LoadedSample.ValuesOf),
        ];
        var model = context.Worker.Learn(profiles, context.Settings.OfPreparedProfiles, context.Cancel);
        return sample with { Model = model, Warnings = [.. sample.Warnings, .. model.Warnings] };
    }
}
