using System.Diagnostics;

namespace ClusterSegmentation.Benchmarks.Engine;

internal static class Clock
{
    /// <summary>The shortest of some runs, which is the one least disturbed by the rest of the machine.</summary>
    public static double Best(int runs, Action work) => Enumerable.Range(0, runs).Min(_ =>
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
