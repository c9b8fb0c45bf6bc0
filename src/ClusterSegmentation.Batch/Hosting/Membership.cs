using Akka.Actor;
using Akka.Cluster;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;

namespace ClusterSegmentation.Batch.Hosting;

/// <summary>
/// The coordinator's view of the cluster. It passes the greetings of members on to the dispatcher, and downs a member
/// whose link closes or whom the failure detector finds unreachable. Both go through this mailbox, so no greeting can
/// follow its sender's loss.
/// </summary>
internal sealed class Membership : ReceiveActor, IWithTimers
{
    public const string Name = "membership";

    /// <summary>
    /// Heartbeats are also late after a pause of the coordinator, and on a link that is full. A member that is heard at
    /// all stays.
    /// </summary>
    private const int SilentTicks = 2;

    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Dictionary<Address, Peer> peers = [];
    private readonly IActorRef dispatcher;

    public Membership(LinkSetup links, IActorRef dispatcher)
    {
        this.dispatcher = dispatcher;
        Receive<Link>(link => Connect(link, links));
        Receive<Hello>(hello => With(Sender.Path.Address, peer => peer.Greetings.Enqueue((hello, Sender))));
        Receive<ClusterEvent.IMemberEvent>(change => Change(change.Member));
        Receive<ClusterEvent.UnreachableMember>(
            change => With(change.Member.Address, peer => peer.IsUnreachable = true));
        Receive<ClusterEvent.ReachableMember>(
            change => With(change.Member.Address, peer => peer.IsUnreachable = false));
        Receive<LinkClosed>(closed => Drop(closed.Node, "its connection closed"));
        Receive<Tick>(_ => DropSilent());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), DispatchTimes.EverySecond);
    }

    protected override void PostStop()
    {
        foreach (var peer in peers.Values)
        {
            peer.Link.Dispose();
        }
    }

    private void Connect(Link link, LinkSetup links)
    {
        var node = NodeAddress.Of(link.Worker);
        if (peers.TryAdd(node, new Peer(link)))
        {
            _ = links.AcceptAsync(link);
            _ = link.Closed.PipeTo(Self, success: () => new LinkClosed(node));
        }
        else
        {
            link.Dispose();
        }
    }

    private void Change(Member member)
    {
        if (member.Status is MemberStatus.Down or MemberStatus.Removed)
        {
            Drop(member.Address, "it left the cluster");
        }
        else if (peers.ContainsKey(member.Address))
        {
            With(member.Address, peer => peer.IsMember = true);
        }
        else if (member.Address != cluster.SelfAddress)
        {
            // Its link closed while it was joining.
            cluster.Down(member.Address);
        }
    }

    private void With(Address node, Action<Peer> change)
    {
        if (peers.TryGetValue(node, out var peer))
        {
            change(peer);
            Introduce(peer);
        }
    }

    /// <summary>Greetings wait here until their process is a member.</summary>
    private void Introduce(Peer peer)
    {
        while (peer.IsMember && peer.Greetings.TryDequeue(out var greeting))
        {
            dispatcher.Tell(new RemoteHello(greeting.Hello, peer.Link), greeting.Worker);
        }
    }

    private void DropSilent()
    {
        foreach (var (node, peer) in peers.ToList())
        {
            var heard = peer.Link.FramesHeard;
            (peer.Silence, peer.FramesHeard) =
                (peer.IsUnreachable && heard == peer.FramesHeard ? peer.Silence + 1 : 0, heard);
            if (peer.Silence >= SilentTicks)
            {
                Drop(node, "it stopped answering");
            }
        }
    }

    private void Drop(Address node, string cause)
    {
        if (peers.Remove(node, out var peer))
        {
            peer.Link.Dispose();
            cluster.Down(node);
            dispatcher.Tell(new NodeLost(node, cause));
        }
    }

    private sealed record LinkClosed(Address Node);

    private sealed record Tick;

    private sealed class Peer(Link link)
    {
        public Link Link => link;

        public Queue<(Hello Hello, IActorRef Worker)> Greetings { get; } = [];

        public bool IsMember { get; set; }

        public bool IsUnreachable { get; set; }

        public long FramesHeard { get; set; }

        public int Silence { get; set; }
    }
}
