namespace ClusterSegmentation.Benchmarks.Paper;

internal sealed class PaperBenchmark : IBenchmark
{
    public string Name => "paper";

    public string Description => "The simulations and the BT474 analysis of Rigaill, Lebarbier and Robin. Arguments: [the BT474 shard]";

    public async Task RunAsync(string[] arguments)
    {
        PoissonStudy.PrintRecovery();
        PoissonStudy.PrintDistances();
        var profile = arguments.FirstOrDefault() ?? Testing.Repository.Shared("data", "bt474_chr10.parquet");
        if (File.Exists(profile))
        {
            await Bt474Study.PrintAsync(profile);
        }
        else
        {
            await Console.Error.WriteLineAsync($"BT474 is left out, since {profile} does not exist. Name its Parquet file as an argument.");
        }
    }

    public static void PrintTable(string title, IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        Console.WriteLine($"\n{title}\n");
        foreach (var row in rows.Prepend(header.Select(_ => "---")).Prepend(header))
        {
            Console.WriteLine($"| {string.Join(" | ", row)} |");
        }
    }
}
