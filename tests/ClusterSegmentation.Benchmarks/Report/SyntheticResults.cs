using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Report;

/// <summary>Result tables of the right size and shape for a simulated cohort, made from its truth with no inference.</summary>
internal static class SyntheticResults
{
    private const int ProfilesInFile = 1000;
    private const int Spread = 6;

    public static async Task WriteAsync(string folder, CopyNumberDesign design)
    {
        var keys = new List<ProfileKey>();
        foreach (var (number, profiles) in design.Draw(seed: 1).Chunk(ProfilesInFile).Index())
        {
            // As in a run, long profiles come first, which scatters a sample over its file.
            var records = profiles.OrderByDescending(profile => profile.Values.Length).Select(profile => Record(profile, design.Noise)).ToList();
            keys.AddRange(records.Select(record => record.Key));
            ResultWriter.Write(folder, PosteriorDetail.Points, records);
            foreach (var table in ResultTables.OfProfiles(PosteriorDetail.Points))
            {
                File.Move(Path.Combine(folder, table.Name, "part-000001.parquet"), Path.Combine(folder, table.Name, $"part-{number + 2:000000}.parquet"));
            }
        }

        new RunManifest
        {
            ProgramVersion = "0",
            ResultsVersion = "synthetic",
            RunId = "benchmark",
            Complete = true,
            Profiles = new ProfileCounts(keys.Count, keys.Count, 0),
            Settings = new Dictionary<string, string>(),
            Samples = [.. keys.Select(key => key.Sample).Distinct().Order(StringComparer.Ordinal)],
            Chromosomes = [.. keys.Select(key => key.Chromosome).Distinct()],
        }.Write(folder);
    }

    private static ProfileRecord Record(SimulatedProfile profile, double noise)
    {
        var n = profile.Values.Length;
        var (probabilities, means) = (new double[n], new double[n]);
        var segments = profile.Truth.Select(truth =>
        {
            var mean = profile.Values[(truth.FirstIndex - 1)..truth.LastIndex].Average();
            var half = 2 * noise / Math.Sqrt(truth.LastIndex - truth.FirstIndex + 1);
            Array.Fill(means, mean, truth.FirstIndex - 1, truth.LastIndex - truth.FirstIndex + 1);
            return new Segment(truth.FirstIndex, truth.LastIndex, new SegmentLevel(mean, mean - half, mean + half), 0.5)
            {
                Distribution = LevelDistribution.Normal(mean, half / 2),
            };
        }).ToList();
        var changes = segments.Skip(1).Select((segment, rank) =>
        {
            var at = segment.FirstIndex;
            var location = Enumerable.Range(at - Spread, (2 * Spread) + 1).Where(i => i >= 2 && i <= n).Select(i => new LocationProbability(i, 0.6 * Math.Pow(0.25, Math.Abs(i - at)))).ToList();
            location.ForEach(point => probabilities[point.Index - 1] += point.Probability);
            return new ChangePoint(rank + 1, at, 0.6, new CredibleInterval(Math.Max(2, at - 2), Math.Min(n, at + 2), 0.975), location);
        }).ToList();

        var k = segments.Count;
        long[] positions = [.. Enumerable.Range(1, n).Select(profile.Position)];
        return new ProfileRecord(new ProfileKey(profile.Sample, profile.Chromosome), positions, positions, profile.Values)
        {
            Kind = ValueKind.Log2,
            Seconds = 0,
            Result = new ProfileResult
            {
                Posterior = new Posterior
                {
                    Models = [.. Enumerable.Range(1, k + 7).Select(count => new ModelScore(count, n + (3.1 * Math.Abs(count - k)), 1, n + 1 + (3.1 * Math.Abs(count - k)), null, null))],
                    SelectedK = k,
                    KIcl = k,
                    KBic = k,
                    KBicM = null,
                    ProbabilityNoChange = k == 1 ? 1 : 0,
                    Segments = segments,
                    ChangePoints = changes,
                    ChangeProbability = probabilities,
                    PosteriorMean = means,
                    SegmentPosteriors = [],
                    Engine = "none",
                    Kernel = "none",
                    NumericalError = 0,
                    Warnings = [],
                },
                Segments = segments,
                ChangePoints = changes,
                Scale = "log2",
                Model = "gaussian",
                Hyperparameters = new Dictionary<string, double>(),
                NoiseSd = noise,
                VarianceRatio = 1,
                MinStep = 1,
                ClippedPoints = 0,
                FlooredPoints = 0,

                // One on every profile, as in a cohort of raw counts, is the worst case for the first page.
                Warnings = [$"These {n} points were not segmented by inference: their segments are the simulation's truth."],
            },
        };
    }
}
