using System.Globalization;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Purity;

/// <summary>Runs a command of the program under GNU time.</summary>
internal static class Timed
{
    /// <summary>Returns its CPU seconds.</summary>
    public static async Task<double> RunAsync(string program, params string[] arguments)
    {
        var result = await Processes.RunAsync(
            new("time", ["--format=%U %S", program, .. arguments]), limit: TimeSpan.FromHours(1));
        return result.ExitCode == 0
            ? result.Error.TrimEnd().Split('\n')[^1].Split(' ').Sum(s => double.Parse(s, CultureInfo.InvariantCulture))
            : throw new InvalidOperationException(result.Error);
    }
}
