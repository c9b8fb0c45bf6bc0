using Akka.Actor;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// Stands between the run and its <see cref="JournalActor"/>, which stops whenever the database fails. Once that is
/// back, a new one recovers and gets the unanswered request again, so the rest of the run only waits.
/// </summary>
internal sealed class JournalSupervisor : ReceiveActor
{
    /// <summary>Failures in a row with a database that answers are no outage.</summary>
    private const int MaxFailures = 8;

    private readonly Queue<(object Request, IActorRef Asker)> requests = [];
    private readonly Props props;
    private readonly JournalStore store;
    private readonly CancellationToken cancel;
    private IActorRef? journal;
    private Exception? cause;
    private Exception? fatal;
    private int failures;

    public JournalSupervisor(string runId, JournalStore store, CancellationToken cancel)
    {
        props = Props.Create<JournalActor>(runId);
        this.store = store;
        this.cancel = cancel;
        Receive<GetLedger>(Enqueue);
        Receive<RecordEvents>(Enqueue);
        Receive<Ledger>(Answer);
        Receive<Recorded>(Answer);
        Receive<JournalFailed>(failed => cause = failed.Cause);
        Receive<Terminated>(_ => AwaitJournal());
        Receive<Restored>(_ => Start());
        Receive<GivenUp>(given =>
        {
            fatal = given.Cause;
            SendNext();
        });
    }

    protected override void PreStart() => Start();

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(fault =>
    {
        cause = fault;
        return Directive.Stop;
    });

    private void Start()
    {
        journal = Context.Watch(Context.ActorOf(props));
        SendNext();
    }

    private void Enqueue(object request)
    {
        requests.Enqueue((request, Sender));
        if (requests.Count == 1)
        {
            SendNext();
        }
    }

    private void SendNext()
    {
        while (fatal is not null && requests.TryDequeue(out var refused))
        {
            refused.Asker.Tell(new Akka.Actor.Status.Failure(fatal));
        }

        if (requests.TryPeek(out var next))
        {
            journal?.Tell(next.Request);
        }
    }

    private void Answer(object answer)
    {
        failures = 0;
        requests.Dequeue().Asker.Tell(answer);
        SendNext();
    }

    private void AwaitJournal()
    {
        journal = null;
        var fault = store.Explain(cause);
        failures++;
        var restored = failures < MaxFailures ? store.RestoreAsync(fault, cancel) : Task.FromException(fault);
        if (failures == 1 && !restored.IsFaulted && !cancel.IsCancellationRequested)
        {
            store.NoteRetry(cause);
        }

        restored.PipeTo(Self, success: () => new Restored(), failure: e => new GivenUp(e));
    }

    private sealed record Restored;

    private sealed record GivenUp(Exception Cause);
}
