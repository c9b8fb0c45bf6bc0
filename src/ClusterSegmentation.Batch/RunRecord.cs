using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch;

/// <summary>What a start says of itself, in <c>run.json</c>, in the status file and to the user.</summary>
internal sealed class RunRecord
{
    private readonly string folder;
    private readonly RunProgress progress;

    private RunRecord(string folder, RunManifest manifest, RunProgress progress, bool hasWork)
    {
        this.folder = folder;
        this.progress = progress;
        Manifest = manifest;
        HasWork = hasWork;
    }

    public RunManifest Manifest { get; private set; }

    /// <summary>Whether any sample is left.</summary>
    public bool HasWork { get; }

    public static RunRecord Begin(
        RunRequest request, RunManifest run, Inventory inventory, RunPlan plan, RunProgress progress)
    {
        var kept = plan.Ledger.Profiles.ToList();
        var failed = kept.Count(fact => fact.Failed);
        var left = plan.Unfinished.Sum(work => work.Profiles);
        progress.Begin(
            new ProfileCounts(kept.Count + left, kept.Count - failed, failed, kept.Count(fact => fact.Masked)),
            inventory.FailedFiles.Length,
            plan.Unfinished.Sum(work => work.Cost),
            Pace.Measured(plan.Ledger, request.Settings));

        var hasWork = plan.Unfinished.Count > 0;
        var isSettled = run.Complete && !hasWork
            && plan.Ledger.Bundles.Values.All(b => b.State == BundleState.Published);
        var versions = kept
            .Select(fact => fact.ResultsVersion == "" ? Versions.FirstResults : fact.ResultsVersion)
            .Concat(left > 0 ? [Versions.Results] : []);
        var manifest = run with
        {
            Complete = isSettled,
            Finished = isSettled ? run.Finished : null,
            Profiles = progress.Counts,
            ResultsVersion = Versions.Results,
            ResultsVersions = [.. versions.Distinct().Order(StringComparer.Ordinal)],
            Settings = request.Settings.Text,
            Inputs = [.. inventory.Sources.Select(source => source.Record)],
            OptionFiles = request.GetOptionFiles(),
            FailedFiles = inventory.FailedFiles,
            Samples = [.. inventory.Samples.Select(sample => sample.Name)],
            Chromosomes = inventory.Chromosomes,
            Patients = inventory.Patients,
            Pins = request.Settings.Files?.SampleSheet?.Pins is { Count: > 0 } pins ? pins : null,
            ChromosomeLengths = request.Settings.Files?.LengthsOf(inventory.Chromosomes),
        };
        if (hasWork)
        {
            StatusFile.Write(request.Out, progress.Snapshot());
        }

        manifest.Write(request.Out);
        var samples = MessageText.Count(manifest.Samples.Count, "sample");
        progress.Say($"{MessageText.Count(kept.Count + left, "profile")} of {samples}"
            + (left > 0 && request.Settings.Splitter.IsActive ? ", or more once they are split" : "")
            + (kept.Count > 0 ? $"; {kept.Count:N0} finished earlier" : "")
            + (plan.Outdated > 0 ? $"; {plan.Outdated:N0} outdated by changed input" : "")
            + (plan.Lost > 0 ? $"; {plan.Lost:N0} lost with missing or damaged result files" : "") + ".");
        if (manifest.MixWarning is { } warning)
        {
            progress.Say($"warning: {warning}");
        }

        return new RunRecord(request.Out, manifest, progress, hasWork);
    }

    public void End(bool finished)
    {
        Manifest = Manifest with
        {
            Complete = finished || Manifest.Complete,
            Finished = Manifest.Finished ?? (finished ? DateTimeOffset.UtcNow : null),
            Profiles = progress.Counts,
            Seconds = Manifest.Seconds + (HasWork ? progress.Seconds : 0),
        };
        if (HasWork)
        {
            StatusFile.Write(folder, progress.Snapshot() with { State = RunState.GetFinalState(Manifest) });
        }

        try
        {
            Manifest.Write(folder);
        }
        catch (IOException) when (!finished)
        {
            // The fault that stopped the run is the one to report.
        }
    }
}
