using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Results;

/// <summary>
/// Takes results to the tables in two steps, each stored before the journal hears of it: into the open bundle's spool
/// file at once, and into the tables' files when the bundle is full. In between, the open bundle's files are replaced
/// now and then by longer ones.
/// </summary>
/// <param name="files">The tables.</param>
/// <param name="spool">Where rows wait.</param>
/// <param name="journal">Stores the events.</param>
/// <param name="bundleBytes">The size of raw rows at which a bundle is full.</param>
/// <param name="cancel">Stops everything but <see cref="ShowAsync"/>.</param>
internal sealed class Committer(
    TableFiles files, Spool spool, IJournal journal, long bundleBytes, CancellationToken cancel)
    : IAsyncDisposable
{
    /// <summary>These bound a file's footer when profiles or tasks are tiny.</summary>
    private const int MostFacts = 50_000, MostBlocks = 1_000;

    private const int MostPublishing = 4;

    private readonly BundleWriter writer = new(files, spool);
    private readonly ConcurrentQueue<ResultBlock> waiting = [];
    private readonly SemaphoreSlim appending = new(1);
    private readonly SemaphoreSlim showing = new(1);
    private readonly Queue<Task> publishing = [];
    private Task appended = Task.CompletedTask;
    private volatile OpenBundle open = new(Bundle.Empty(1), 0, 0);
    private OpenBundle? shown;

    /// <summary>
    /// Makes the files agree with the ledger, and publishes what earlier starts left in the spool. No old row is left
    /// once this returns, so none can meet its replacement.
    /// </summary>
    public async Task StartAsync(Ledger ledger)
    {
        files.KeepOnly(ledger.Bundles.Keys);
        spool.KeepOnly(ledger.Bundles.Values.Where(b => b.State == BundleState.Spooled).Select(b => b.Number));
        foreach (var bundle in ledger.Bundles.Values.Where(bundle => bundle.State != BundleState.Published))
        {
            await (bundle.State == BundleState.Spooled
                ? PublishAsync(bundle)
                : journal.RecordAsync(writer.Rewrite(bundle, cancel)));
        }

        open = new OpenBundle(Bundle.Empty(ledger.Bundles.Keys.LastOrDefault() + 1), 0, 0);
    }

    /// <summary>Completes when the block would survive a crash. Calls may overlap.</summary>
    public async Task CommitAsync(ResultBlock block)
    {
        if (block.Facts.Count == 0)
        {
            return;
        }

        waiting.Enqueue(block);

        // Another call may be writing these bytes, so not even a cancelled one returns before its turn.
        await appending.WaitAsync(CancellationToken.None);
        try
        {
            cancel.ThrowIfCancellationRequested();

            // Whoever comes first commits everything that waits, with one flush and one event.
            // After a fault nothing more is written.
            await appended;
            appended = AppendWaitingAsync();
            await appended;
        }
        finally
        {
            appending.Release();
        }
    }

    /// <summary>
    /// Lets readers follow a run whose bundles fill slowly. The pauses grow, so that rewriting stays a small share of
    /// the work.
    /// </summary>
    public async Task KeepShowingAsync(CancellationToken stop)
    {
        await ShowAsync(stop);
        for (var pause = 2; ; pause = Math.Min(3 * pause, 120))
        {
            var filling = open.Bundle.Number;
            await Task.Delay(TimeSpan.FromSeconds(pause), stop);
            if (open.Bundle.Number == filling)
            {
                await ShowAsync(stop);
            }
        }
    }

    /// <summary>
    /// Writes the open bundle as far as it is committed. The first is written even when empty, so that every table has
    /// its schema.
    /// </summary>
    public async Task ShowAsync(CancellationToken stop)
    {
        await showing.WaitAsync(stop);
        try
        {
            var now = open;
            if (!ReferenceEquals(now, shown) && (now.Blocks > 0 || now.Bundle.Number == 1))
            {
                writer.Write(now.Bundle, stop);
                shown = now;
            }
        }
        finally
        {
            showing.Release();
        }
    }

    /// <summary>Publishes whatever is left, after the last commit.</summary>
    public Task FinishAsync()
    {
        CloseBundle();
        return Task.WhenAll(publishing);
    }

    /// <summary>Waits for writes that are under way, so that none outlives the lock on the folder.</summary>
    public async ValueTask DisposeAsync()
    {
        await appending.WaitAsync(CancellationToken.None);
        await Task.WhenAll(publishing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task AppendWaitingAsync()
    {
        while (!waiting.IsEmpty)
        {
            var blocks = new List<ResultBlock>();
            var rawBytes = open.RawBytes;
            while ((blocks.Count == 0 || rawBytes < bundleBytes) && waiting.TryDequeue(out var block))
            {
                blocks.Add(block);
                rawBytes += block.RawBytes;
            }

            var bundle = open.Bundle;
            List<ResultFact> facts = [.. blocks.SelectMany(block => block.Facts)];
            facts.ForEach(fact => fact.ResultsVersion = Versions.Results);
            spool.Append(bundle, blocks);
            await journal.RecordAsync(new ProfilesCommitted { Bundle = bundle.Number, Profiles = { facts } });
            open = new OpenBundle(
                bundle with { Facts = bundle.Facts.AddRange(facts) }, open.Blocks + blocks.Count, rawBytes);
            if (rawBytes >= bundleBytes || open.Bundle.Facts.Count >= MostFacts || open.Blocks >= MostBlocks)
            {
                CloseBundle();
            }

            while (publishing.TryPeek(out var oldest) && (oldest.IsCompleted || publishing.Count > MostPublishing))
            {
                await publishing.Dequeue();
            }
        }
    }

    private void CloseBundle()
    {
        var full = open;
        if (full.Blocks > 0)
        {
            open = new OpenBundle(Bundle.Empty(full.Bundle.Number + 1), 0, 0);
            publishing.Enqueue(Task.Run(() => PublishAsync(full.Bundle), CancellationToken.None));
        }
    }

    private async Task PublishAsync(Bundle bundle)
    {
        // An earlier, shorter form of these files may still be on its way.
        await showing.WaitAsync(cancel);
        shown = null;
        showing.Release();
        await journal.RecordAsync(writer.Write(bundle, cancel));
        spool.Delete(bundle.Number);
    }

    /// <summary>The bundle that is filling.</summary>
    private sealed record OpenBundle(Bundle Bundle, int Blocks, long RawBytes);
}
