using System.Diagnostics;
using System.Globalization;

namespace ClusterSegmentation.Benchmarks.Runs;

/// <summary>
/// The CPU time of a run's computing threads, read from Linux while it runs. Unlike a separate timing, it shares the run's
/// slow spells. Besides inference, these threads only unpack points and pack results.
/// </summary>
internal static class ComputeThreads
{
    public static async Task<double> WatchAsync(string argument, Task run)
    {
        Dictionary<string, double> seconds = [];
        int? id = null;
        for (; !run.IsCompleted; await Task.Delay(250))
        {
            try
            {
                id ??= Array.Find(Process.GetProcessesByName("clusterseg"), p => File.ReadAllText($"/proc/{p.Id}/cmdline").Contains(argument, StringComparison.Ordinal))?.Id;
                foreach (var thread in id is null ? [] : Directory.GetDirectories($"/proc/{id}/task"))
                {
                    if (File.ReadAllText($"{thread}/comm").Trim() is "inference" or "clusterseg help")
                    {
                        seconds[thread] = long.Parse(File.ReadAllText($"{thread}/schedstat").Split(' ')[0], CultureInfo.InvariantCulture) / 1e9;
                    }
                }
            }
            catch (IOException)
            {
                // A thread ended between the listing and the reading. Its last reading stands.
            }
        }

        return seconds.Values.Sum();
    }
}
