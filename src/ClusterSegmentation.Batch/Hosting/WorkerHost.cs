using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Hosting;

/// <summary>What the user asked of <c>worker</c>.</summary>
internal sealed record WorkerRequest(HostPort Coordinator, HostOptions Host)
{
    /// <summary>Whether to wait for another run after one finishes.</summary>
    public bool Stay { get; init; }

    /// <summary>How long to go without a coordinator. Null is for ever.</summary>
    public double? WaitSeconds { get; init; }
}

/// <summary>
/// A worker process. Akka lets no member return to a cluster, so each connection gets an actor system of its own.
/// </summary>
internal sealed class WorkerHost(WorkerRequest request, WorkerSetup setup, Action<string> say)
{
    public static readonly TimeSpan CallInterval = TimeSpan.FromSeconds(0.5);

    /// <summary>How long the last messages on a link may take.</summary>
    private static readonly TimeSpan LastWords = TimeSpan.FromSeconds(2);

    /// <summary>Runs from the first call, or from the end of the last membership.</summary>
    private readonly Stopwatch alone = new();

    private NetworkOptions Network => request.Host.Network;

    /// <summary>Returns when the run is finished.</summary>
    /// <exception cref="Formats.UserErrorException">The coordinator and this worker do not match.</exception>
    /// <exception cref="TimeoutException">No coordinator answered in time.</exception>
    public async Task RunAsync(CancellationToken cancel)
    {
        await Network.ResolveAsync("join", request.Coordinator, cancel);
        using var health = Network.Listen is { } listen ? await Listener.BindAsync(listen, Network, say, cancel) : null;
        health?.Start(admit: null);
        say(
            $"Worker {setup.Node} has {MessageText.Count(setup.Threads, "thread")} and "
            + $"{setup.Share.MemoryBytes >> 20:N0} MB for profiles.");
        while (true)
        {
            var finished = await ServeAsync(cancel);
            say(finished ? "The run is complete." : "Lost the coordinator.");
            if (finished && !request.Stay)
            {
                return;
            }

            // A finished run goes on answering for a moment.
            await Task.Delay(finished ? 8 * CallInterval : CallInterval, cancel);
        }
    }

    /// <summary>Works for the length of one connection, and returns whether the run is finished.</summary>
    private async Task<bool> ServeAsync(CancellationToken cancel)
    {
        var node = NodeAddress.NewWorker();
        var links = new LinkSetup(node);
        var system = await Task.Run(() => ActorSystems.Worker(links, request.Host.Overrides), cancel);
        try
        {
            var cluster = Cluster.Get(system);
            using var link = await CallAsync(node, cancel);
            say($"Connected to the coordinator at {request.Coordinator}.");
            links.Offer(link);
            var coordinator = NodeAddress.Of(NodeAddress.Coordinator);
            cluster.Join(coordinator);
            var door = system.ActorSelection(new RootActorPath(coordinator) / "user" / Membership.Name);
            var session = setup.Over(link);
            var pool = system.ActorOf(Props.Create(() => new WorkerPool(door, session)), "workers");
            var ended = session.Ended.Task;
            await Task.WhenAny(ended, link.Closed, Task.Delay(Timeout.Infinite, cancel));
            if (cancel.IsCancellationRequested)
            {
                pool.Tell(new Leave());
            }

            await Task.WhenAny(
                ended, Task.Delay(link.Closed.IsCompleted ? CallInterval : LastWords, CancellationToken.None));
            cancel.ThrowIfCancellationRequested();
            if (ended.IsCompleted || cluster.State.Members.Count > 0)
            {
                alone.Reset();
            }
            else
            {
                RequirePatience("it takes the call and then says nothing");
            }

            if (!ended.IsCompleted)
            {
                return false;
            }

            await ended;
            return true;
        }
        finally
        {
            await ActorSystems.StopAsync(system);
        }
    }

    private async Task<Link> CallAsync(string node, CancellationToken cancel)
    {
        alone.Start();
        var causes = new HashSet<string>();
        while (true)
        {
            var (link, cause) = await Dialer.TryAsync(request.Coordinator, Network, node, cancel);
            if (link is not null)
            {
                return link;
            }

            RequirePatience(cause);
            if (causes.Add(cause))
            {
                say($"Waiting for a coordinator at {request.Coordinator} ({cause}).");
            }

            await Task.Delay(CallInterval, cancel);
        }
    }

    private void RequirePatience(string cause)
    {
        if (alone.Elapsed.TotalSeconds >= request.WaitSeconds)
        {
            throw new TimeoutException(
                $"No coordinator answered at {request.Coordinator} for {request.WaitSeconds} seconds ({cause}). "
                + "Check that run --listen is up and its port is open, or raise --wait.");
        }
    }
}
