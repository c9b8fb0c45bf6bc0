using Akka.Actor;
using Akka.Persistence;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>Asks what is finished. The answer is a <see cref="Ledger"/>.</summary>
internal sealed record GetLedger;

/// <summary>Asks for events to be stored, all or none. The answer is <see cref="Recorded"/>.</summary>
internal sealed record RecordEvents(IReadOnlyList<IMessage> Events);

internal sealed record Recorded;

/// <summary>The journal actor's last word to its parent.</summary>
internal sealed record JournalFailed(Exception Cause);

/// <summary>The one authority on what a run has finished. It answers only after the database has.</summary>
internal sealed class JournalActor : ReceivePersistentActor
{
    private Ledger ledger = Ledger.Empty;

    public JournalActor(string runId)
    {
        PersistenceId = PersistenceIdOf(runId);
        Recover<IMessage>(Apply);
        Command<GetLedger>(_ => Sender.Tell(ledger));
        Command<RecordEvents>(Store);
    }

    public override string PersistenceId { get; }

    /// <summary>An event covers a whole task or more, so even a large run replays in seconds.</summary>
    public override Recovery Recovery { get; } = new(SnapshotSelectionCriteria.None);

    public static string PersistenceIdOf(string runId) => $"run-{runId}";

    protected override void OnRecoveryFailure(Exception reason, object? message = null) =>
        Context.Parent.Tell(new JournalFailed(reason));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        Context.Parent.Tell(new JournalFailed(cause));

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        OnPersistFailure(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    private void Apply(IMessage @event) => ledger = ledger.Apply(@event);

    private void Store(RecordEvents command)
    {
        PersistAll(command.Events.Where(@event => !ledger.Knows(@event)).ToList(), Apply);
        DeferAsync(new Recorded(), recorded => Sender.Tell(recorded));
    }
}
