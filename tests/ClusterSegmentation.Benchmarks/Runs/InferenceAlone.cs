using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Benchmarks.Runs;

/// <summary>The CPU time of a cohort's inference with no files, no actors and warm code: dense, Kmax 20.</summary>
internal static class InferenceAlone
{
    /// <summary>Times one profile in <paramref name="every"/>, and scales up.</summary>
    public static double CpuSeconds(CopyNumberDesign design, int seed, int every)
    {
        var settings = new SegmenterSettings { Inference = new() { Engine = EngineChoice.Dense, MaxSegments = 20 } };
        var profiles = design.Draw(seed).Where((_, i) => i % every == 0).Select(profile => profile.Values).ToList();
        var warm = Environment.CpuUsage.TotalTime + TimeSpan.FromSeconds(3);
        for (var i = 0; Environment.CpuUsage.TotalTime < warm; i++)
        {
            Segmenter.Segment(profiles[i % profiles.Count], [], ValueKind.Unknown, settings);
        }

        var before = Environment.CpuUsage.TotalTime;
        profiles.ForEach(values => Segmenter.Segment(values, [], ValueKind.Unknown, settings));
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds * design.Samples / profiles.Count;
    }
}
