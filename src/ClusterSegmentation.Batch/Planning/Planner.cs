using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Finds what the inputs hold and what is left to do, for a run or a dry run. It changes no result.</summary>
internal sealed class Planner(RunRequest request, RunManifest run, StateFolder state, RunProgress progress)
{
    public async Task<(Inventory, RunPlan)> PlanAsync(
        Source[] sources, Ledger ledger, StageStore store, Dispatching dispatch, CancellationToken cancel)
    {
        var settings = request.Settings;
        await new InputScanner(store, progress).ScanAsync(sources, dispatch, cancel);
        progress.Activity = "Planning";
        var inventory = new Inventory(sources, store, settings);
        inventory.Describe(settings).ToList().ForEach(progress.Say);
        inventory.RequireUsable(settings);

        var older = new OlderResults(inventory, run, settings, cancel);
        var plan = new Reconciler(inventory, settings, older, request.FilesOf(run), state.SpoolOf(run.RunId))
            .Plan(ledger);
        request.RequireCompatible(run, plan);
        return (inventory, plan);
    }
}
