using System.CommandLine;
using System.CommandLine.Parsing;
using ClusterSegmentation.Batch;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Cli.Running;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class RunCommand : ICliCommand
{
    public IReadOnlyList<string> Examples =>
    [
        "clusterseg run cohort/ --out results",
        "clusterseg run '*.cnr' --out results --split-gap 3Mb",
        "clusterseg run cohort/ --out results --dry-run",
    ];

    /// <summary>Whether a line that names this command asks for a run, and not for help or a forecast.</summary>
    public static bool Segments(ParseResult parsed) =>
        parsed.Action == parsed.CommandResult.Command.Action
        && parsed.GetResult("--dry-run") is not OptionResult { Implicit: false };

    public Command Build()
    {
        var command = new Command("run", "Segment a cohort. The same command resumes it.");
        var inputs = new InputOptionSet();
        RunOptionSet.Create().ToList().ForEach(command.Add);
        inputs.AddTo(command);
        command.SetAction(async (parsed, _) =>
        {
            using var signals = new StopSignals();
            var options = new LayeredOptions(parsed, RunOptionSet.FileKeys);
            var request = RunOptionSet.Read(inputs.Paths(parsed), options);
            try
            {
                return await (OptionText.Switch(options.Get, "dry-run") ? ForecastAsync(request, signals.Token) : RunAsync(request, signals.Token));
            }
            catch (Exception) when (signals.Exit is { } code)
            {
                Console.Error.WriteLine("Stopped. The same command goes on from here.");
                return code;
            }
            catch (RunHaltedException e)
            {
                Console.Error.WriteLine($"error: {e.Message}");
                return ExitCode.Fault;
            }
        });
        return command;
    }

    private static async Task<int> RunAsync(RunRequest request, CancellationToken cancel)
    {
        var display = new ProgressDisplay();
        RunManifest run;
        using (display)
        {
            run = await BatchRun.ExecuteAsync(request, display.Progress, cancel);
        }

        Summarise(run, Amounts.Quoted(request.Out), display.Progress);
        return run.Profiles.Failed + run.FailedFiles.Count > 0 ? ExitCode.SomeFailed : ExitCode.Done;
    }

    private static void Summarise(RunManifest run, string folder, RunProgress progress)
    {
        var (time, profiles) = (Amounts.Time(progress.Seconds), MessageText.Count(run.Profiles.Total, "profile"));
        progress.Say(run.HasFailed
            ? $"Failed after {time}: 0 of {profiles} segmented."
            : $"Done in {time}: {run.Profiles.Done:N0} of {profiles} segmented, results in {folder}");
        if (progress.Warned is ( > 0 and var warned, var first))
        {
            progress.Say(
                $"warning: {MessageText.Count(warned, "profile")} with warnings in the profiles table. "
                + $"The first is {first}");
        }

        if (run.Profiles.Failed > 0)
        {
            progress.Say(
                $"{MessageText.Count(run.Profiles.Failed, "profile")} failed. For the reasons: "
                + $"clusterseg export {folder} --format tsv --table profiles");
        }

        if (run.FailedFiles.Count > 0)
        {
            progress.Say(
                $"{MessageText.Count(run.FailedFiles.Count, "file")} could not be read: "
                + $"see above, or failed_files in {RunManifest.FileName}.");
        }

        if (!run.HasFailed)
        {
            progress.Say($"Next: clusterseg report {folder}");
        }
    }

    private static async Task<int> ForecastAsync(RunRequest request, CancellationToken cancel)
    {
        Forecast plan;
        using (var display = new ProgressDisplay())
        {
            plan = await Forecast.MakeAsync(request, display.Progress, cancel);
        }

        var pace = plan.IsPaceOfRun ? "that of the finished profiles" : "that of a short trial on these inputs";
        Console.WriteLine($"""
            Files             {plan.Files:N0}{(plan.FailedFiles > 0 ? $" ({plan.FailedFiles:N0} unreadable)" : "")}
            Samples           {plan.Samples:N0}
            Profiles          {plan.Profiles:N0}{(plan.Finished > 0 ? $" ({plan.Finished:N0} finished; the figures below are for the rest)" : "")}
            Points            {plan.Points:N0} (longest profile: {plan.Longest:N0})
            Estimated time    {Amounts.Time(plan.Seconds)} with {MessageText.Count(plan.Threads, "worker")} ({Amounts.Time(plan.CoreSeconds)} of CPU time)
            Pace              {pace}
            Estimated memory  {Amounts.Size(plan.MemoryBytes)}
            Estimated output  {Amounts.Size(plan.OutputBytes)}
            """);
        if (plan.TooLong > 0)
        {
            Console.WriteLine(
                $"Would fail        {MessageText.Count(plan.TooLong, "profile")} above the limit of "
                + $"{InferenceCost.MaxPoints:N0} points; use --split-gap");
        }

        return ExitCode.Done;
    }
}
