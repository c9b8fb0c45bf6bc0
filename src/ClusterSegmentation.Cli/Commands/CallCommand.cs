using System.CommandLine;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Batch.Locking;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class CallCommand : ICliCommand
{
    private const int MostShown = 20;
    private const int MostWorkers = 4096;
    private const double LeastGamma = 0.1;
    private const double MostGamma = 2;

    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a finished run." };

    private readonly Option<double?> purity = new("--purity")
    {
        Description = "Fix every sample's share of tumour cells, from 0.01 to 1.",
        HelpName = "P",
    };

    private readonly Option<double?> ploidy = new("--ploidy")
    {
        Description = "Fix every sample's mean copy number, from 1 to 8.",
        HelpName = "P",
    };

    private readonly Option<string?> sheet = new("--sample-sheet")
    {
        Description = "A CSV or TSV that fixes some samples' purity or ploidy. [default: the run's]",
        HelpName = "FILE",
    };

    private readonly Option<double?> gamma = new("--gamma")
    {
        Description = "How much of a true log ratio the assay shows: 1 for sequencing, about 0.55 for SNP arrays. "
            + "[default: 1, unless the alleles show less]",
        HelpName = "G",
    };

    private readonly Option<int?> workers = new("--workers")
    {
        Description = "Threads. [default: the cores available]",
        HelpName = "N",
    };

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg call results",
        "clusterseg call results --ploidy 4",
        "clusterseg call results --sample-sheet pathology.tsv",
        "clusterseg call arrays --gamma 0.55",
    ];

    public Command Build()
    {
        var command = new Command("call", "Fit purity, ploidy and whole copy numbers to a finished run.")
        {
            directory, purity, ploidy, sheet, gamma, workers,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(directory);
            var (pins, threads) = ReadOptions(parsed);
            _ = RunManifest.Read(path) ?? ResultFolder.Open(path).Run;

            // No run may change the segments between their reading and the writing of the tables.
            using var held = await FolderLock.AcquireAsync(path, Console.Error.WriteLine, cancel);
            var folder = ResultFolder.Open(path);
            if (!folder.Complete)
            {
                throw new UserErrorException(
                    $"The run in {path} is not finished, and a fit needs whole genomes. Repeat the run command first.");
            }

            var pinned = PinsOf(parsed, folder);
            var caller = new CohortCaller(
                folder, name => pins.Or(pinned.GetValueOrDefault(name)), parsed.GetValue(gamma));
            var best = new List<(string Sample, FitRow Fit)>();
            CallTables.Write(path, caller.Call(threads).Select(sample =>
            {
                best.Add((sample.Name, sample.Best));
                return sample;
            }));
            SumUp(folder, best);
            return ExitCode.Done;
        });
        return command;
    }

    private static void Warn(string sentence) => Console.Error.WriteLine($"warning: {sentence}");

    private static void SumUp(ResultFolder folder, List<(string Sample, FitRow Fit)> best)
    {
        foreach (var (sample, fit) in best.Take(MostShown))
        {
            Console.WriteLine($"{MessageText.Plain(sample)}: " + (fit.Purity is null
                ? fit.Status
                : $"purity {fit.Purity:F2} ({fit.PurityLower:F2} to {fit.PurityUpper:F2}), ploidy {fit.Ploidy:F2}, "
                    + $"probability {Math.Floor(100 * fit.Probability!.Value) / 100:F2}"
                    + (fit.Status == FitRow.Pinned ? ", pinned" : "")));
        }

        if (best.Count > MostShown)
        {
            Console.WriteLine($"and {best.Count - MostShown:N0} more");
        }

        var warnings = best.SelectMany(each => each.Fit.Warnings, (each, text) => (each.Sample, Text: text));
        foreach (var alike in warnings.GroupBy(warning => warning.Text, warning => warning.Sample).Take(MostShown))
        {
            Warn($"{MessageText.List(alike)}: {alike.Key}");
        }

        var isScaleGiven = folder.Run.Settings.GetValueOrDefault("scale", "auto") != "auto";
        ScaleAssumptions.Of(folder.Run.Inputs, isScaleGiven).ToList().ForEach(Warn);
        var fitted = best.Count(each => each.Fit.Purity is not null);
        Console.Error.WriteLine(
            $"Fitted {fitted:N0} of {MessageText.Count(best.Count, "sample")}. "
            + $"The tables fits and copy_numbers are in {folder.Path}");
    }

    private (Pins Pins, int Threads) ReadOptions(ParseResult parsed)
    {
        var pins = new Pins(parsed.GetValue(purity), parsed.GetValue(ploidy));
        var threads = parsed.GetValue(workers) ?? Environment.ProcessorCount;
        var problem = (pins with { Ploidy = null }).Problem() is { } ofPurity ? $"--purity gives {ofPurity}"
            : pins.Problem() is { } ofPloidy ? $"--ploidy gives {ofPloidy}"
            : parsed.GetValue(gamma) is not (null or (>= LeastGamma and <= MostGamma))
                ? $"--gamma must be from {LeastGamma} to {MostGamma}. Sequencing has 1."
            : threads is < 1 or > MostWorkers ? $"--workers must be from 1 to {MostWorkers}."
            : null;
        return problem is null ? (pins, threads) : throw new UserErrorException(problem);
    }

    private IReadOnlyDictionary<string, Pins> PinsOf(ParseResult parsed, ResultFolder folder)
    {
        if (parsed.GetValue(sheet) is not { } path)
        {
            return folder.Run.Pins ?? new Dictionary<string, Pins>();
        }

        var pins = SampleSheet.Read(path, encoding: null).Pins;
        if (pins.Count == 0)
        {
            Warn($"{path} gives no purity or ploidy, and call takes nothing else from a sheet.");
        }

        if (pins.Keys.Except(folder.Samples).ToList() is { Count: > 0 } unknown)
        {
            Warn($"{path} pins {MessageText.List(unknown)}, which {folder.Path} does not have. Check the spelling.");
        }

        return pins;
    }
}
