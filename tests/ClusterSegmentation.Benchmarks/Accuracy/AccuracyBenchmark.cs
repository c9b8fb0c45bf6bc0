using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Accuracy;

internal sealed class AccuracyBenchmark : IBenchmark
{
    private static readonly (string Name, bool NeedsData, Func<Task> Run)[] Parts =
    [
        ("labels", true, LabelledStudy.RunAsync),
        ("consistency", true, Synchronous(LabelledStudy.Consistency)),
        ("known", true, KnownStudy.RunAsync),
        ("prior", false, Synchronous(SimulatedStudy.Prior)),
        ("planted", true, SimulatedStudy.PlantedAsync),
        ("flat", false, SimulatedStudy.FlatAsync),
        ("unlabelled", true, LabelledStudy.UnlabelledAsync),
        ("patients", false, Synchronous(PatientStudy.Run)),
    ];

    public string Name => "accuracy";

    public string Description => $"The copy-number preset beside DNAcopy. Name any of {string.Join(", ", Parts.Select(p => p.Name))} to run those alone";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments.Except(Parts.Select(p => p.Name)).FirstOrDefault() is { } unknown)
        {
            await Console.Error.WriteLineAsync($"There is no part '{unknown}'. {Description}.");
            return;
        }

        foreach (var (name, needsData, run) in Parts.Where(p => arguments.Length == 0 || arguments.Contains(p.Name)))
        {
            Console.WriteLine($"\n## {name}\n");
            if (needsData && !Directory.Exists(Repository.Shared("data")))
            {
                Console.WriteLine($"Skipped: needs the public data in {Repository.Shared("data")}.");
                continue;
            }

            await run();
        }
    }

    private static Func<Task> Synchronous(Action action) => () => Task.Run(action);
}
