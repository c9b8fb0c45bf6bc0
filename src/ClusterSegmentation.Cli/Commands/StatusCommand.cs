using System.CommandLine;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Cli.Running;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class StatusCommand : ICliCommand
{
    public IReadOnlyList<string> Examples => ["clusterseg status results", "clusterseg status results --json"];

    public Command Build()
    {
        var folder = new Argument<string>("DIR") { Description = "A result folder, finished or not." };
        var json = new Option<bool>("--json") { Description = "Print one JSON object." };
        var command = new Command("status", "Show how far a run has come, and its workers.") { folder, json };
        command.SetAction(parsed =>
        {
            var status = StatusFile.Read(parsed.GetRequiredValue(folder));
            Console.WriteLine(
                parsed.GetValue(json) ? status.ToJson() : string.Join(Environment.NewLine, Describe(status)));
            return ExitCode.Done;
        });
        return command;
    }

    private static IEnumerable<string> Describe(RunStatus status)
    {
        var isFinished = status.State is RunState.Complete or RunState.Failed;
        yield return $"State      {status.State}" + status.State switch
        {
            RunState.Stopped => " (the same run command resumes it)",
            RunState.Paused => " (waiting for the journal's database)",
            RunState.Failed => " (no profile was segmented; the profiles table has the reasons)",
            _ => "",
        };
        yield return $"Profiles   {status.Total:N0}: {status.Done:N0} done, {status.Running:N0} running, {status.Waiting:N0} waiting, {status.Failed:N0} failed";
        if (status.FailedFiles > 0)
        {
            yield return $"Unreadable {MessageText.Count(status.FailedFiles, "file")}, listed in run.json";
        }

        if (status.Warning is { } warning)
        {
            yield return $"Warning    {ProgressDisplay.Printable(warning)}";
        }

        yield return $"Rate       {Amounts.Rate(status.ProfilesPerSecond)} profiles/s, {Amounts.Rate(status.PointsPerSecond)} points/s";
        yield return $"Elapsed    {Amounts.Time(status.SecondsElapsed)}";
        yield return $"Time left  {(isFinished ? "none" : status.SecondsLeft is { } left ? Amounts.Time(left) : "unknown")}";
        yield return $"Workers    {status.Workers.Count}";
        foreach (var worker in status.Workers)
        {
            yield return $"  {ProgressDisplay.Printable(worker.Name).PadRight(status.Workers.Max(w => w.Name.Length))}  {(worker.Threads > 0 ? MessageText.Count(worker.Threads, "thread") : isFinished ? "finished" : "gone")}, "
                + $"{worker.Running:N0} running, {worker.Done:N0} done, {Amounts.Rate(worker.ProfilesPerSecond)} "
                + $"profiles/s, {Amounts.Rate(worker.PointsPerSecond)} points/s";
        }
    }
}
