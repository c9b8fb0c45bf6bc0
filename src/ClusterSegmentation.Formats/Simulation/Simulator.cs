using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterSegmentation.Formats.Outputs;

namespace ClusterSegmentation.Formats.Simulation;

internal readonly record struct SimulationSummary(int Shards, long Profiles, long Points);

/// <summary>Writes a simulated cohort and its truth to a folder.</summary>
internal static class Simulator
{
    /// <summary>The leading underscore keeps it out of the inputs of <c>run</c>, as it does for Spark and Arrow.</summary>
    public const string TruthFolder = "_truth";

    /// <summary>Likewise, so that the normals are read only where they are named.</summary>
    public const string NormalsFolder = "_normals";

    public const string SheetFile = "sample_sheet.tsv";

    private const int FormatVersion = 1;
    private const string ShardPattern = "simulated-*.parquet";

    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n" };

    /// <summary>Writes the cohort. A shard ends with the first sample that takes it to <paramref name="shardRows"/>.</summary>
    public static async Task<SimulationSummary> WriteAsync(ISimulationDesign design, int seed, string folder, long shardRows = 4_000_000)
    {
        design.Validate();
        Claim(folder, design, seed);
        using var truth = new TruthWriter(Path.Combine(folder, TruthFolder), design.HasAlleles);
        using var next = design.Draw(seed).GetEnumerator();
        var more = next.MoveNext();
        var summary = default(SimulationSummary);
        IEnumerable<SimulatedProfile> OneShard()
        {
            var limit = summary.Points + shardRows;
            var isNormal = next.Current.IsNormal;
            bool Fits(string sample) =>
                next.Current.IsNormal == isNormal && (summary.Points < limit || next.Current.Sample == sample);

            for (var sample = ""; more && Fits(sample); more = next.MoveNext())
            {
                var profile = next.Current;
                truth.Add(profile);
                sample = profile.Sample;
                summary = summary with { Profiles = summary.Profiles + 1, Points = summary.Points + profile.Values.Length };
                yield return profile;
            }
        }

        var buffer = new ShardBuffer(design.Counts, design.Extras);
        var partial = Path.Combine(folder, TruthFolder, "shard.partial");
        while (more)
        {
            var target = Directory.CreateDirectory(Path.Combine(folder, next.Current.IsNormal ? NormalsFolder : ""));
            await using (var stream = File.Create(partial))
            {
                await buffer.WriteAsync(stream, OneShard());
            }

            summary = summary with { Shards = summary.Shards + 1 };
            var name = ShardPattern.Replace("*", $"{summary.Shards:00000}", StringComparison.Ordinal);
            File.Move(partial, Path.Combine(target.FullName, name));
        }

        return summary;
    }

    /// <summary>Takes an empty folder, or replaces an earlier simulation's own files.</summary>
    private static void Claim(string folder, ISimulationDesign design, int seed)
    {
        var record = Path.Combine(folder, TruthFolder, "simulation.json");
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder) || (Directory.Exists(folder) && !File.Exists(record) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new UserErrorException($"'{folder}' is neither a new or empty folder nor an earlier simulation. Give --out another folder.");
        }

        OutputGuard.RequireOutsideResults(folder);
        Directory.CreateDirectory(Path.Combine(folder, TruthFolder));
        foreach (var shards in new[] { folder, Path.Combine(folder, NormalsFolder) }.Where(Directory.Exists))
        {
            Array.ForEach(Directory.GetFiles(shards, ShardPattern), File.Delete);
        }

        File.Delete(Path.Combine(folder, TruthFolder, SheetFile));
        var json = new JsonObject { ["format_version"] = FormatVersion, ["seed"] = seed, ["design"] = JsonSerializer.SerializeToNode(design, design.GetType(), Json) };
        File.WriteAllText(record, json.ToJsonString(Json) + "\n");
    }
}
