using System.CommandLine;
using ClusterSegmentation.Batch;
using ClusterSegmentation.Batch.Reference;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Cli.Running;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class ReferenceCommand : ICliCommand
{
    private static readonly string[] OptionsOfRun = ["sample-sheet", "gc", "mappability", "genome", "scale"];

    public IReadOnlyList<string> Examples { get; } =
    [
        "clusterseg reference normals/ --out panel.parquet",
        "clusterseg reference 'normals/*coverage.cnn' --genome hg38.fa.gz --out panel.parquet",
    ];

    public Command Build()
    {
        var inputs = new InputOptionSet();
        var output = new Option<string>("--out")
        {
            Description = "The Parquet file to write, for run --reference.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command("reference", "Build a panel from the raw depths of normal samples.") { output };
        RunOptionSet.Create().Where(option => OptionsOfRun.Contains(option.Name[2..])).ToList().ForEach(command.Add);
        inputs.AddTo(command);
        command.SetAction(async (parsed, _) =>
        {
            using var signals = new StopSignals();
            string? Given(string name) => name != "out" && command.Options.Any(option => option.Name == $"--{name}")
                ? parsed.GetValue<string>($"--{name}")
                : null;

            var path = parsed.GetRequiredValue(output);
            var settings = new RunSettings(Given, joinsTargets: true);
            using var display = new ProgressDisplay();
            try
            {
                var run = new ReferenceRun(inputs.Paths(parsed), path, settings, Environment.ProcessorCount);
                return Summarise(await run.ExecuteAsync(display.Progress, signals.Token), path, display.Progress.Say);
            }
            catch (Exception) when (signals.Exit is { } code)
            {
                display.Progress.Say("Stopped. No panel was written.");
                return code;
            }
            catch (RunHaltedException e)
            {
                display.Progress.Say($"error: {e.Message}");
                return ExitCode.Fault;
            }
        });
        return command;
    }

    private static int Summarise(ReferenceOutcome outcome, string path, Action<string> say)
    {
        var kept = outcome.Normals.Where(normal => normal.LeftOut is null).ToList();
        say($"It holds {kept.Count:N0} of {MessageText.Count(outcome.Normals.Count, "normal")}: "
            + $"{kept.Count(n => n.Sex == Sex.Female):N0} female and {kept.Count(n => n.Sex == Sex.Male):N0} male.");
        say($"Next: clusterseg run TUMOURS --reference {Amounts.Quoted(path)} --out results");

        // Leaving out what was measured and judged is the command's work. Anything else is a fault of the input.
        var isUnread = outcome.FailedFiles > 0 || outcome.Normals.Any(normal => normal.NoiseSd is null);
        return isUnread ? ExitCode.SomeFailed : ExitCode.Done;
    }
}
