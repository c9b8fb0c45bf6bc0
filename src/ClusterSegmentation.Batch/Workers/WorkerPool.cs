using Akka.Actor;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Workers;

/// <summary>Tells a pool to hand its tasks back and stop.</summary>
internal sealed record Leave;

/// <summary>
/// Keeps a process's workers alive. One that crashes is stopped and replaced, and the dispatcher takes its task back.
/// </summary>
internal sealed class WorkerPool : ReceiveActor
{
    private readonly WorkerSetup setup;
    private int running;
    private bool leaving;

    /// <param name="door">Where greetings go. The dispatcher answers them.</param>
    /// <param name="setup">The process.</param>
    public WorkerPool(ICanTell door, WorkerSetup setup)
    {
        this.setup = setup;
        var worker = Props.Create<Worker>(door, setup);
        for (; running < setup.Threads; running++)
        {
            Context.Watch(Context.ActorOf(worker));
        }

        Receive<Terminated>(_ => !leaving, _ => Context.Watch(Context.ActorOf(worker)));
        Receive<Terminated>(_ => running > 1, _ => running--);
        Receive<Terminated>(_ => End());
        Receive<Leave>(leave =>
        {
            leaving = true;
            Context.GetChildren().ToList().ForEach(child => child.Tell(leave));
        });
        Receive<RunFinished>(_ => End());
        Receive<Refused>(
            refused => End(new UserErrorException($"The coordinator refused this worker. {refused.Reason}")));
        Receive<Worker.Stuck>(
            _ => End(
                new TimeoutException(
                    "An inference thread hangs and cannot be stopped. Start the same command again.")));
        ReceiveAny(_ => { });
    }

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Stop);

    private void End(Exception? fault = null)
    {
        _ = fault is null ? setup.Ended.TrySetResult() : setup.Ended.TrySetException(fault);
        Context.Stop(Self);
    }
}
