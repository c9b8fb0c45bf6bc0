using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Purity;

internal sealed class CallCostBenchmark : IBenchmark
{
    public string Name => "call-cost";

    public string Description =>
        "[PROGRAM] The CPU time of call beside that of its run, on genomes of 300,000 points. Needs GNU time.";

    public async Task RunAsync(string[] arguments)
    {
        var program = arguments is [var installed] ? installed : Processes.Clusterseg;
        Console.WriteLine("| Genomes | Alleles | `run`, CPU s | `call`, CPU s | Ratio |\n|---|---|---|---|---|");
        foreach (var (genomes, hasAlleles) in (ValueTuple<int, bool>[])[(1, true), (10, true), (10, false)])
        {
            using var folder = new TempFolder();
            string[] alleles = hasAlleles ? ["--alleles"] : [];
            string[] design = ["--samples", $"{genomes}", "--points", "300000", .. alleles];
            await Timed.RunAsync(program, ["simulate", "--out", folder["cohort"], .. design]);

            var run = await Timed.RunAsync(program, "run", folder["cohort"], "--out", folder["results"]);
            var call = await Timed.RunAsync(program, "call", folder["results"]);

            Console.WriteLine(
                $"| {genomes} | {(hasAlleles ? "yes" : "no")} | {run:F1} | {call:F2} | {call / run:F3} |");
        }
    }
}
