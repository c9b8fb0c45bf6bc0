using System.Globalization;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Purity;

internal sealed class PublicPurityBenchmark : IBenchmark
{
    // FACETS gives its clonal segments a cell fraction within 0.02 of its purity, 0.89, or 1 if they are unchanged.
    private const double ClonalFrom = 0.85;

    public string Name => "purity-public";

    public string Description => "Purity and ploidy of a real exome, its dilutions and two plasma samples.";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new TempFolder();
        Console.WriteLine("| Sample | Purity | Interval | Ploidy | Probability | Agrees with FACETS |");
        Console.WriteLine("|---|---|---|---|---|---|");
        string[] exomes = [Data("alleles/stomach.csv.gz"), Data("alleles/stomach_diluted.parquet")];
        foreach (var sample in await CallAsync(folder["exomes"], exomes))
        {
            Print(sample, $"{100 * Agreement(sample):F1}%");
        }

        string[] plasma =
        [
            Data("raw/MBC_315.ctDNA.reads.wig"), Data("raw/MBC_315_T2.ctDNA.reads.wig"),
            "--gc", Data("raw/gc_hg19_1000kb.wig"), "--mappability", Data("raw/map_hg19_1000kb.wig"),
        ];
        (await CallAsync(folder["plasma"], plasma)).ForEach(sample => Print(sample, ""));
    }

    private static string Data(string name) => Repository.Shared("data", name);

    private static async Task<List<SampleCalls>> CallAsync(string results, string[] inputs)
    {
        await Timed.RunAsync(Processes.Clusterseg, ["run", .. inputs, "--out", results]);
        await Timed.RunAsync(Processes.Clusterseg, "call", results);
        var folder = ResultFolder.Open(results);
        return [.. folder.Samples.Select(StoredCalls.Require(folder).Of)];
    }

    private static void Print(SampleCalls sample, string agreement) => Console.WriteLine(
        $"| {sample.Name} | {sample.Best.Purity?.ToString("F3", CultureInfo.InvariantCulture) ?? sample.Best.Status} "
        + $"| {sample.Best.PurityLower:F2} to {sample.Best.PurityUpper:F2} | {sample.Best.Ploidy:F2} "
        + $"| {sample.Best.Probability:F2} | {agreement} |");

    /// <summary>The share of FACETS' clonal bases that are clonal here, with its total and minor copies.</summary>
    private static double Agreement(SampleCalls sample)
    {
        var theirs = File.ReadLines(Data("alleles/stomach_facets.tsv")).Skip(1)
            .Select(line => line.Split('\t'))
            .Where(cells => !cells.Contains(""))
            .Select(cells => (Chromosome: cells[0], Numbers: Array.ConvertAll(cells[1..], Number)))
            .Where(row => row.Numbers[4] >= ClonalFrom)
            .Select(row => (row.Chromosome, Start: row.Numbers[0], End: row.Numbers[1], State: row.Numbers[2..4]))
            .ToList();
        var shared =
            from other in theirs
            from profile in sample.CopyNumbers
            where profile.Key.Chromosome == other.Chromosome
            from row in profile.Value
            where row.Number is { IsSubclonal: false } ours
                && ours.Total == other.State[0] && ours.Minor == other.State[1]
            select Math.Max(0, Math.Min(row.End, other.End) - Math.Max(row.Start, other.Start) + 1);
        return shared.Sum() / theirs.Sum(other => other.End - other.Start + 1);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
