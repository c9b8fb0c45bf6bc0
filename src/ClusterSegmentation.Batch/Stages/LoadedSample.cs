using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>A prepared sample, or some of its profiles, in a worker's memory.</summary>
internal sealed record LoadedSample(string Name, ulong Fingerprint, List<ProfileRecord> Profiles)
{
    public SampleModel? Model { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public CorrectionRecord Correction { get; init; } = new();

    /// <summary>Null unless it is segmented with other samples.</summary>
    public PatientShare? Patient { get; init; }

    /// <summary>
    /// A number for each profile, which is equal for those of its patient that are segmented together.
    /// </summary>
    public Dictionary<ProfileKey, int> Stretches { get; init; } = [];

    /// <summary>The profiles that are here only for the sake of the other samples'.</summary>
    public HashSet<ProfileKey> Finished { get; private init; } = [];

    public static ProfileValues ValuesOf(ProfileRecord profile) => profile.Corrected.IsEmpty
        ? new(profile.Values, profile.Weights, profile.Kind) { Sites = profile.Sites }
        : new(profile.Corrected, profile.Weights, ValueKind.Log2) { Sites = profile.Sites };

    public static Blob Pack(IEnumerable<LoadedSample> samples, bool withPoints)
    {
        var prepared = new Prepared();
        var attachments = new List<Blob>();
        foreach (var sample in samples)
        {
            var described = sample.Describe();
            prepared.Samples.Add(described);
            foreach (var (record, profile) in sample.Profiles.Zip(described.Profiles))
            {
                if (withPoints && record.Error is null)
                {
                    profile.Attachment = attachments.Attach(PackedPoints.Of(record));
                }
            }
        }

        return Parcel.Pack(prepared, attachments);
    }

    public static LoadedSample Unpack(PreparedSample sample, IReadOnlyList<Blob> attachments)
    {
        ProfileKey KeyOf(PreparedSample.Types.Profile profile) => new(sample.Name, profile.Chromosome, profile.Part);
        ProfileRecord Load(PreparedSample.Types.Profile profile) => profile.Error == ""
            ? PackedPoints.Into(WithoutPoints(sample.Name, profile), attachments[profile.Attachment])
            : WithoutPoints(sample.Name, profile);

        return new LoadedSample(sample.Name, sample.Fingerprint, [.. sample.Profiles.Select(Load)])
        {
            Model = ModelOf(sample),
            Patient = sample.Patient,
            Stretches = sample.Profiles.ToDictionary(KeyOf, profile => profile.Stretch),
            Finished = [.. sample.Profiles.Where(profile => profile.IsFinished).Select(KeyOf)],
        };
    }

    public static SampleModel? ModelOf(PreparedSample sample) =>
        sample.Model is { } numbers ? SampleModel.FromNumbers([.. numbers.Values]) : null;

    public static bool HasModel(PreparedSample sample)
    {
        try
        {
            return ModelOf(sample) is not null;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    public static ProfileRecord WithoutPoints(string sample, PreparedSample.Types.Profile profile) =>
        new(new ProfileKey(sample, profile.Chromosome, profile.Part), default, default, default)
        {
            PointCount = profile.Points,
            Dropped = profile.Dropped,
            Masked = profile.Masked,
            BaselineShift = profile.BaselineShift,
            Kind = (ValueKind)profile.ValueKind,
            Error = profile.Error == "" ? null : profile.Error,
        };

    /// <summary>With this reason on every profile that has none of its own.</summary>
    public LoadedSample Failed(string reason) =>
        this with { Profiles = Profiles.ConvertAll(profile => profile with { Error = profile.Error ?? reason }) };

    /// <summary>Everything but the points.</summary>
    public PreparedSample Describe() => new()
    {
        Name = Name,
        Fingerprint = Fingerprint,
        Model = Model is null ? null : new Numbers { Values = { Model.ToNumbers() } },
        Warnings = { Warnings },
        Correction = Correction.ToJson(),
        Patient = Patient,
        Profiles =
        {
            Profiles.Select(record => new PreparedSample.Types.Profile
            {
                Chromosome = record.Key.Chromosome,
                Part = record.Key.Part,
                Points = record.PointCount,
                Dropped = record.Dropped,
                Masked = record.Masked,
                Stretch = Stretches.GetValueOrDefault(record.Key),
                BaselineShift = record.BaselineShift,
                ValueKind = (int)record.Kind,
                Error = record.Error ?? "",
            }),
        },
    };
}
