using ClusterSegmentation.Benchmarks.Runs;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Purity;

internal sealed class SimulatedPurityBenchmark : IBenchmark
{
    private const int Points = 15_000;
    private const double Sure = 0.95;

    // Past the seeds of the tests.
    private const int FirstSeed = 1001;

    public string Name => "purity";

    public string Description =>
        "[GENOMES] Purity, ploidy and copy numbers of 200 simulated tumours, from read counts.";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new TempFolder();
        var tumours = Enumerable.Range(FirstSeed, MeasuredRun.Argument(arguments, 200))
            .ToDictionary(seed => $"tumour{seed}", seed => new SimulatedTumour(seed));
        Directory.CreateDirectory(folder["counts"]);
        foreach (var (name, tumour) in tumours)
        {
            using var table = File.CreateText(folder[$"counts/{name}.tsv"]);
            tumour.WriteCounts(table, name, Points);
        }

        Console.WriteLine(
            "| Tumours | Number | Best fit right | One of two right | Mean probability of the best | Interval covers "
            + $"| Its median width | Segments stated at {Sure} | Of those, right |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        var program = Processes.Clusterseg;
        await Timed.RunAsync(program, "run", folder["counts"], "--out", folder["results"], "--posteriors", "none");
        await Timed.RunAsync(program, "call", folder["results"]);
        var stored = StoredCalls.Require(ResultFolder.Open(folder["results"]));
        var all = tumours.Select(each => (Truth: each.Value, Calls: stored.Of(each.Key))).ToList();
        Print("All", all);
        Print("Doubled", all.FindAll(each => each.Truth.IsDoubled));
        Print("With a subclone", all.FindAll(each => each.Truth.HasSubclone));
        Print("Purity under 0.35", all.FindAll(each => each.Truth.Purity < 0.35));
    }

    /// <summary>A segment's truth is the state of most of its megabases.</summary>
    private static bool IsRight(TrueState[] chromosome, CopyNumberRow row) => chromosome
        [(int)(row.Start / 1_000_000)..(int)(row.End / 1_000_000 + 1)]
        .CountBy(state => state.Is(row.Number.Total, row.Number.Minor))
        .MaxBy(count => count.Value).Key;

    private static void Print(string label, List<(SimulatedTumour Truth, SampleCalls Calls)> tumours)
    {
        string Share(Func<SimulatedTumour, SampleCalls, bool> holds) =>
            $"{100.0 * tumours.Count(each => holds(each.Truth, each.Calls)) / tumours.Count:F1}%";

        var segments = (
            from each in tumours
            from profile in each.Calls.CopyNumbers
            from row in profile.Value
            let states = each.Truth.States[ChromosomeNames.Number(profile.Key.Chromosome).Value - 1]
            select row.Number?.Probability >= Sure ? IsRight(states, row) : (bool?)null).ToList();
        var stated = segments.Count(right => right is not null);
        var widths = tumours.Select(each => each.Calls.Best.PurityUpper - each.Calls.Best.PurityLower).Order();
        string[] cells =
        [
            label,
            $"{tumours.Count}",
            Share((truth, calls) => truth.IsFitBy(calls.Best.Purity, calls.Best.Ploidy)),
            Share((truth, calls) => calls.Fits.Take(2).Any(fit => truth.IsFitBy(fit.Purity, fit.Ploidy))),
            $"{tumours.Select(each => each.Calls.Best.Probability).Average():F3}",
            Share((truth, calls) => calls.Best.PurityLower <= truth.Purity && truth.Purity <= calls.Best.PurityUpper),
            $"{widths.ElementAtOrDefault(tumours.Count / 2):F2}",
            $"{100.0 * stated / segments.Count:F1}%",
            $"{100.0 * segments.Count(right => right == true) / stated:F1}%",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
    }
}
