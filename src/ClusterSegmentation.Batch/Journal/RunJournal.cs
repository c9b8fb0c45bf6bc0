using Akka.Actor;
using Akka.Configuration;
using ClusterSegmentation.Batch.Hosting;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>A run's journal. Events that arrive during one write share the next.</summary>
internal sealed class RunJournal : IJournal, IAsyncDisposable
{
    /// <summary>
    /// Opening the database costs about a second of CPU time, which a shorter run than this is spared.
    /// </summary>
    private static readonly TimeSpan Deferral = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PostingDelay = TimeSpan.FromSeconds(1);

    private readonly EarlyEventFile early;
    private readonly bool isDeferred;
    private readonly CancellationTokenSource closing;
    private readonly SemaphoreSlim writing = new(1);
    private readonly List<IMessage> unwritten = [];
    private readonly TaskCompletionSource<JournalStore> opened = new(
        TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task<IActorRef> supervisor;
    private Task lastWrite = Task.CompletedTask;
    private ActorSystem? system;
    private bool hasEarlyEvents = true;

    /// <param name="runId">The run.</param>
    /// <param name="open">Opens and claims the database.</param>
    /// <param name="state">The state folder.</param>
    /// <param name="overrides">The user's own Akka settings.</param>
    /// <param name="isDeferred">Whether the run is new, and may begin and even end without the database.</param>
    /// <param name="cancel">Stops every wait.</param>
    public RunJournal(
        string runId,
        Func<CancellationToken, Task<JournalStore>> open,
        StateFolder state,
        Config overrides,
        bool isDeferred,
        CancellationToken cancel)
    {
        this.isDeferred = isDeferred;
        early = state.EarlyEventsOf(runId);
        closing = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        supervisor = Task.Run(() => OpenAsync(runId, open, overrides), CancellationToken.None);
    }

    /// <summary>Completes once the database is this process's, or fails with the reason why it cannot be.</summary>
    public Task Claimed => isDeferred ? Task.CompletedTask : Task.WhenAny(opened.Task, supervisor).Unwrap();

    /// <summary>Completes only by failing, if the claim is lost for good.</summary>
    public async Task WatchAsync() => await (await opened.Task).Lost;

    /// <summary>What earlier starts finished.</summary>
    public async Task<Ledger> RecoverAsync()
    {
        if (isDeferred)
        {
            return Ledger.Empty;
        }

        await MoveEarlyEventsAsync();
        return await (await supervisor).Ask<Ledger>(new GetLedger(), closing.Token);
    }

    public async Task RecordAsync(params IReadOnlyList<IMessage> events)
    {
        lock (unwritten)
        {
            unwritten.AddRange(events);
        }

        await writing.WaitAsync(closing.Token);
        try
        {
            // After a fault nothing more is written.
            await lastWrite;
            lastWrite = WriteAsync(TakeUnwritten());
            await lastWrite;
        }
        finally
        {
            writing.Release();
        }
    }

    public void Post(IMessage happening)
    {
        lock (unwritten)
        {
            unwritten.Add(happening);
            if (unwritten.Count == 1)
            {
                // A fault shows at the next event that is waited for.
                _ = RecordLaterAsync();
            }
        }
    }

    /// <summary>Deletes the events of a run that has been discarded.</summary>
    public async Task ForgetAsync(string runId) => await (await opened.Task).ForgetAsync(runId);

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await writing.WaitAsync();
        await ((Task)supervisor).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (system is not null)
        {
            await ActorSystems.StopAsync(system);
        }

        if (opened.Task.IsCompleted)
        {
            await (await opened.Task).DisposeAsync();
        }
    }

    private async Task<IActorRef> OpenAsync(
        string runId, Func<CancellationToken, Task<JournalStore>> open, Config overrides)
    {
        await Task.Delay(isDeferred ? Deferral : TimeSpan.Zero, closing.Token);
        var store = await open(closing.Token);
        opened.SetResult(store);
        system = ActorSystems.Journal(overrides, store.Config);
        var actor = system.ActorOf(Props.Create<JournalSupervisor>(runId, store, closing.Token), "journal");
        await actor.Ask<Ledger>(new GetLedger(), closing.Token);
        return actor;
    }

    private async Task RecordLaterAsync()
    {
        await Task.Delay(PostingDelay, closing.Token);
        await RecordAsync();
    }

    private List<IMessage> TakeUnwritten()
    {
        lock (unwritten)
        {
            List<IMessage> events = [.. unwritten];
            unwritten.Clear();
            return events;
        }
    }

    private async Task WriteAsync(List<IMessage> events)
    {
        if (events.Count == 0)
        {
            return;
        }

        if (isDeferred && !supervisor.IsCompleted)
        {
            early.Append(events);
            return;
        }

        await MoveEarlyEventsAsync();
        await StoreAsync(events);
    }

    /// <summary>
    /// The file goes before any later event is stored, so after a crash its events are at worst repeats.
    /// </summary>
    private async Task MoveEarlyEventsAsync()
    {
        if (hasEarlyEvents)
        {
            await StoreAsync(early.Read());
            early.Delete();
            hasEarlyEvents = false;
        }
    }

    private async Task StoreAsync(List<IMessage> events) =>
        await (await supervisor).Ask<Recorded>(new RecordEvents(events), closing.Token);
}
