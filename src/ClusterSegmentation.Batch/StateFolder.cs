using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Results;

namespace ClusterSegmentation.Batch;

/// <summary>The layout of the folder for the journal and scratch files.</summary>
internal sealed class StateFolder(string root)
{
    public string Root => root;

    /// <summary>
    /// Holds the name of a run that has no <c>run.json</c> yet, since its inputs are still being read.
    /// </summary>
    private string StartingRun => Path.Combine(root, "starting-run");

    public Spool SpoolOf(string runId) => new(Path.Combine(root, "spool", runId));

    public EarlyEventFile EarlyEventsOf(string runId) => new(Path.Combine(root, $"{runId}.events"));

    /// <summary>The run that an earlier start began and never planned, if there is one.</summary>
    public string? FindStartingRun() =>
        File.Exists(StartingRun) && File.ReadAllText(StartingRun) is var id && Guid.TryParseExact(id, "N", out _)
            ? id
            : null;

    public void NoteStartingRun(string runId) => File.WriteAllText(StartingRun, runId);

    /// <summary>
    /// Comes once <c>run.json</c> names the run. The other file is one that the first release may have left.
    /// </summary>
    public void NotePlanned()
    {
        File.Delete(StartingRun);
        File.Delete(Path.Combine(root, "gathered-rows.tmp"));
    }
}
