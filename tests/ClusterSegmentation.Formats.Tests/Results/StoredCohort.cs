using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tests.Results;

/// <summary>A result folder written by the real segmenter and table writer.</summary>
internal sealed class StoredCohort : IDisposable
{
    private readonly TempFolder temp = new();
    private readonly List<ProfileKey> keys = [];
    private int commits;

    public string Root => temp["results"];

    public List<string> Warnings { get; } = [];

    public string this[string relative] => temp[relative];

    /// <summary>Segments values that lie in adjoining bins of 100 bases, unless told where.</summary>
    public static ProfileRecord Profile(
        ProfileKey key, double[] values, SegmenterSettings? settings = null, ValueKind kind = ValueKind.Log2, long[]? starts = null, long[]? ends = null, double[]? weights = null)
    {
        starts ??= [.. Enumerable.Range(0, values.Length).Select(i => 1 + (100L * i))];
        return new ProfileRecord(key, starts, ends ?? Array.ConvertAll(starts, s => s + 99), values)
        {
            Kind = kind,
            Weights = weights,
            Result = Segmenter.Segment(values, weights, kind, settings ?? new SegmenterSettings { VarianceRatio = 1 }),
        };
    }

    /// <summary>The same profile, as if its changes had these existences.</summary>
    public static ProfileRecord WithExistence(ProfileRecord profile, params double[] existences)
    {
        var changes = profile.Result!.ChangePoints;
        Assert.Equal(existences.Length, changes.Count);
        var restated = changes.Zip(existences, (change, existence) => change with { Existence = existence });
        return profile with { Result = profile.Result with { ChangePoints = [.. restated] } };
    }

    public static ProfileRecord Failed(ProfileKey key, string error) =>
        new(key, default, default, default) { Error = error };

    /// <summary>Adds one file to every table.</summary>
    public StoredCohort Commit(
        IReadOnlyCollection<ProfileRecord> profiles, PosteriorDetail detail = PosteriorDetail.Points)
    {
        commits++;
        ResultWriter.Write(temp["next"], detail, profiles);
        foreach (var table in ResultTables.OfProfiles(detail))
        {
            var folder = Directory.CreateDirectory(Path.Combine(Root, table.Name));
            File.Move(
                Directory.GetFiles(Path.Combine(temp["next"], table.Name)).Single(),
                Path.Combine(folder.FullName, $"part-{commits:000000}.parquet"));
        }

        keys.AddRange(profiles.Select(p => p.Key));
        return Describe(run => run);
    }

    /// <summary>
    /// Writes <c>run.json</c>, by default for a complete run whose input had the order of the commits.
    /// </summary>
    public StoredCohort Describe(Func<RunManifest, RunManifest> change)
    {
        change(new RunManifest
        {
            ProgramVersion = "1.0",
            ResultsVersion = "1",
            RunId = "test",
            Complete = true,
            Profiles = new ProfileCounts(keys.Count, keys.Count, 0),
            Settings = new Dictionary<string, string>(),
            Samples = [.. keys.Select(k => k.Sample).Distinct()],
            Chromosomes = [.. keys.Select(k => k.Chromosome).Distinct()],
        }).Write(Root);
        return this;
    }

    public ResultFolder Open() => ResultFolder.Open(Root);

    public void Dispose() => temp.Dispose();
}
