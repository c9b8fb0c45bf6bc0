using Akka.Actor;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>
/// Moves one worker's tasks and answers on other threads, so that the dispatcher's mailbox never waits for a file. A
/// file that cannot be read or written here ends the run, which can then be resumed.
/// </summary>
/// <param name="dispatcher">Gets the answers and the faults.</param>
/// <param name="worker">The worker.</param>
/// <param name="lane">The way to it, unless it is in this process.</param>
internal sealed class Courier(IActorRef dispatcher, IActorRef worker, Lane? lane) : IDisposable
{
    /// <summary>Whether the worker has the run's shared files, or will have before its next task.</summary>
    private bool hasSharedFiles;

    public IActorRef Worker => worker;

    public static Courier Over(Link link, int lane, IActorRef dispatcher, IActorRef worker, string scratchFolder)
    {
        var end = new LaneEnd(
            scratchFolder,
            answer => dispatcher.Tell(answer, worker),
            fault => dispatcher.Tell(new Akka.Actor.Status.Failure(fault)));
        return new Courier(dispatcher, worker, link.OpenLane(end, lane));
    }

    public async Task SendAsync(long lease, WorkTask task)
    {
        Func<Blob> open = hasSharedFiles ? task.OpenWithoutSharedFiles : task.Open;
        hasSharedFiles |= task.SharesFiles;

        // A lane or a local worker disposes of what it is given, but other tasks and retries need the same attachments.
        Blob OpenView() => open().AsView();
        try
        {
            await (lane?.SendAsync(lease, OpenView)
                ?? Task.Run(() => worker.Tell(new Handover(lease, OpenView()), dispatcher)));
        }
        catch (Exception e)
        {
            dispatcher.Tell(new Akka.Actor.Status.Failure(Explain(e, task)));
        }
    }

    public void Revoke(long lease)
    {
        hasSharedFiles = false;
        lane?.Abandon(lease);
        lane?.Discard(lease);
        worker.Tell(new Revoked { Lease = lease }, dispatcher);
    }

    public void Dispose() => lane?.Dispose();

    private static Exception Explain(Exception fault, WorkTask task)
    {
        try
        {
            task.RequireInputsUnchanged();
            return fault;
        }
        catch (RunHaltedException changed)
        {
            return changed;
        }
    }
}
