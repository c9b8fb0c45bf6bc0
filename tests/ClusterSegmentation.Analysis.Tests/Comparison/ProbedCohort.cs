using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Tests.Comparison;

/// <summary>Samples on chromosome 1, with a probe every ten bases unless told otherwise.</summary>
internal sealed class ProbedCohort : IDisposable
{
    private readonly TempFolder temp = new();

    public SegmenterSettings Settings { get; set; } = new();

    public List<ProfileRecord> Profiles { get; } = [];

    public void Add(string sample, double[] values, IEnumerable<long>? probes = null, int part = 1)
    {
        long[] positions = [.. probes ?? Enumerable.Range(1, values.Length).Select(i => 10L * i)];
        var key = new ProfileKey(sample, "1", part);
        Profiles.Add(StoredCohort.Profile(key, values, Settings, starts: positions, ends: positions));
    }

    public async Task<ResultFolder> StoreAsync(PosteriorDetail detail = PosteriorDetail.Points)
    {
        ResultWriter.Write(temp.Root, detail, Profiles);
        new RunManifest
        {
            ProgramVersion = "1.0",
            ResultsVersion = "1",
            RunId = "test",
            Complete = true,
            Settings = new Dictionary<string, string>
            {
                ["preset"] = Settings.Preset == Preset.Paper ? "paper" : "copy-number",
                ["prior"] = Settings.Inference.Prior.ToString().ToLowerInvariant(),
            },
        }.Write(temp.Root);
        return ResultFolder.Open(temp.Root);
    }

    public void Dispose() => temp.Dispose();
}
