using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Locking;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch;

/// <summary>
/// One start of a run, from the locks to the final <c>run.json</c>. A resumed one takes the same path.
/// </summary>
internal sealed class BatchRun : IDisposable
{
    /// <summary>How long a stopping run may spend on showing its last results. They are safe either way.</summary>
    private static readonly TimeSpan LastShowing = TimeSpan.FromSeconds(2);

    private readonly RunRequest request;
    private readonly RunProgress progress;
    private readonly StateFolder state;
    private readonly CancellationTokenSource stopping;
    private readonly RunManifest? earlier;
    private readonly RunManifest run;

    /// <summary>Whether no journal can hold anything of this run.</summary>
    private readonly bool isNew;

    private BatchRun(RunRequest request, RunProgress progress, CancellationToken cancel)
    {
        this.request = request;
        this.progress = progress;
        state = new StateFolder(request.StateRoot);
        earlier = TableFiles.FindRun(request.Out);
        run = request.Continue(earlier);
        if (run.RunId != earlier?.RunId)
        {
            // A start that was stopped while it read the inputs has journalled its scans under its own name.
            var starting = state.FindStartingRun();
            isNew = starting is null && earlier is null;
            run = starting is null || starting == earlier?.RunId ? run : run with { RunId = starting };
            state.NoteStartingRun(run.RunId);
        }

        stopping = CancellationTokenSource.CreateLinkedTokenSource(cancel);
    }

    private CancellationToken Cancel => stopping.Token;

    /// <summary>
    /// Returns the finished run's manifest. After any exception, the same request goes on from there.
    /// </summary>
    public static async Task<RunManifest> ExecuteAsync(
        RunRequest request, RunProgress progress, CancellationToken cancel)
    {
        try
        {
            var files = request.FindFiles(progress.Say);
            if (request.Journal is null)
            {
                // A short run never opens its database, but its resumption would.
                SqliteLibrary.RequireLoaded();
            }

            using var outLock = await FolderLock.AcquireAsync(request.Out, progress.Say, cancel);

            // An existing --state directory may serve other purposes, so there only the run's own entries are private.
            if (request.StateIsDefault || !Directory.Exists(request.StateRoot))
            {
                Permissions.CreatePrivateDirectory(request.StateRoot);
            }

            using var stateLock = request.StateIsOut
                ? null
                : await FolderLock.AcquireAsync(request.StateRoot, progress.Say, cancel);
            using var start = new BatchRun(request, progress, cancel);
            return await start.ExecuteAsync(files);
        }
        catch (Exception e) when (DiskSpace.IsExhausted(e))
        {
            throw DiskSpace.Explain(e, request);
        }
    }

    public void Dispose() => stopping.Dispose();

    private async Task<RunManifest> ExecuteAsync(IReadOnlyList<InputFile> files)
    {
        await using var journal = new RunJournal(
            run.RunId,
            cancel => JournalStore.OpenAsync(request.Journal, state.Root, progress, cancel),
            state,
            request.Host.Overrides,
            isDeferred: isNew && request.Journal is null && request.Host.Network.Listen is null,
            Cancel);
        await journal.Claimed;

        // The inputs are hashed while the journal recovers and the actors start.
        var hashing = Task.Run(() => InputScanner.Hash(files, request.Settings, run, Cancel), Cancel);
        await using var host = await RunHost.StartAsync(request.Host, request.Settings, state.Root, progress, Cancel);
        try
        {
            var lost = journal.WatchAsync();
            async Task DispatchAsync(Dispatch.TaskSource source) =>
                await await Task.WhenAny(host.DispatchAsync(source), lost);

            var sources = await hashing;
            var ledger = await journal.RecoverAsync();
            var store = new StageStore(state, ledger, journal);
            var planner = new Planner(request, run, state, progress);
            var (inventory, plan) = await planner.PlanAsync(sources, ledger, store, DispatchAsync, Cancel);
            RemoveOutdatedCalls(plan);
            await journal.RecordAsync(plan.Revisions);
            if (request.Restart && earlier is not null)
            {
                await DiscardAsync(earlier, journal);
            }

            foreach (var stage in (Stage[])[Stage.Import, Stage.Scan, Stage.Regroup])
            {
                store.KeepOnly(stage, sources.Select(source => source.Key));
            }

            var finished = await WorkAsync(inventory, plan, store, journal, DispatchAsync);
            await host.SeeWorkersOffAsync();
            return finished;
        }
        finally
        {
            await stopping.CancelAsync();
        }
    }

    private async Task<RunManifest> WorkAsync(
        Inventory inventory, RunPlan plan, StageStore store, RunJournal journal, Dispatching dispatch)
    {
        var record = RunRecord.Begin(request, run, inventory, plan, progress);
        state.NotePlanned();
        var tables = request.FilesOf(record.Manifest);
        await using var committer = new Committer(
            tables, state.SpoolOf(run.RunId), journal, request.BundleBytes, Cancel);
        using var regrouped = new RegroupedRows(store, state.Root);
        using var working = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        var reporting = record.HasWork
            ? StatusFile.KeepWrittenAsync(request.Out, progress, working.Token)
            : Task.CompletedTask;
        var showing = Task.CompletedTask;
        var finished = false;
        try
        {
            await committer.StartAsync(plan.Ledger);
            showing = Task.Run(() => committer.KeepShowingAsync(working.Token), working.Token);
            var pipeline = new SamplePipeline(
                request.Settings, inventory, store, regrouped, tables, committer, progress);
            await await Task.WhenAny(pipeline.RunAsync(plan.Unfinished, dispatch, Cancel), showing);
            await committer.FinishAsync();
            inventory.RequireUnchanged();
            finished = true;
        }
        finally
        {
            await (finished ? working : stopping).CancelAsync();
            await Task.WhenAll(reporting, showing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!finished && record.HasWork && showing != Task.CompletedTask)
            {
                using var deadline = new CancellationTokenSource(LastShowing);
                await committer.ShowAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            record.End(finished);
        }

        return record.Manifest;
    }

    /// <summary>Comes before any result changes, so that no stop leaves fits of segments that are gone.</summary>
    private void RemoveOutdatedCalls(RunPlan plan)
    {
        var pins = request.Settings.Files?.SampleSheet?.Pins ?? [];
        var stands = plan.Unfinished.Count + plan.Outdated + plan.Lost == 0 && plan.Revisions.Count == 0
            && !request.Restart && pins.ToHashSet().SetEquals(earlier?.Pins?.AsEnumerable() ?? []);
        if (!stands && CallTables.Remove(request.Out))
        {
            progress.Say("The tables fits and copy_numbers are outdated, and were removed. Repeat the call command.");
        }
    }

    /// <summary>
    /// Comes only after the inputs have proved usable. run.json goes first, so that no stop leaves it describing tables
    /// that are gone.
    /// </summary>
    private async Task DiscardAsync(RunManifest discarded, RunJournal journal)
    {
        File.Delete(Path.Combine(request.Out, RunManifest.FileName));
        request.FilesOf(run).KeepOnly([]);
        if (Guid.TryParseExact(discarded.RunId, "N", out _))
        {
            state.SpoolOf(discarded.RunId).KeepOnly([]);
            state.EarlyEventsOf(discarded.RunId).Delete();
            await journal.ForgetAsync(discarded.RunId);
        }
    }
}
