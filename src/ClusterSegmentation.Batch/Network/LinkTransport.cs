using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Network;

/// <summary>Hands an actor system the links that were opened for it.</summary>
internal sealed class LinkSetup(string node) : Setup
{
    private Link? toCoordinator;

    public Address Self { get; } = NodeAddress.OnTransport(node);

    public TaskCompletionSource<IAssociationEventListener> Inbound { get; } = new();

    /// <summary>On the coordinator: lets a worker's link into Akka.</summary>
    public async Task AcceptAsync(Link link) => (await Inbound.Task).Notify(new InboundAssociation(new LinkHandle(Self, NodeAddress.OnTransport(link.Worker), link)));

    /// <summary>On a worker: the link that its first message to the coordinator will take.</summary>
    public void Offer(Link link) => toCoordinator = link;

    public AssociationHandle? Take(Address remote) =>
        remote.Host == NodeAddress.Coordinator && Interlocked.Exchange(ref toCoordinator, null) is { } link ? new LinkHandle(Self, remote, link) : null;

    private sealed class LinkHandle : AssociationHandle
    {
        private readonly Link link;

        public LinkHandle(Address local, Address remote, Link link) : base(local, remote)
        {
            this.link = link;
            _ = DeliverAsync();
        }

        public override bool Write(ByteString payload) => link.Send(payload);

        [Obsolete("Akka calls it through the overload that takes a reason.")]
        public override void Disassociate() => link.Dispose();

        private async Task DeliverAsync()
        {
            var reader = await ReadHandlerSource.Task;
            link.Open(frame => reader.Notify(new InboundPayload(frame)));
            await link.Closed;
            reader.Notify(new Disassociated(DisassociateInfo.Unknown));
        }
    }
}

/// <summary>
/// Carries Akka.Remote over links, and never dials. Akka's own TCP transport does not serve here: it drops messages unless the worker spells the
/// coordinator's address as the coordinator does, needs every node to reach every other, and shuts a node down when a TLS handshake that it began fails.
/// </summary>
internal sealed class LinkTransport : Transport
{
    private readonly LinkSetup links;

    public LinkTransport(ActorSystem system, Config config)
    {
        (System, Config, SchemeIdentifier, MaximumPayloadBytes) = (system, config, NodeAddress.Scheme, Link.MostFrameBytes);
        links = system.Settings.Setup.Get<LinkSetup>().Value;
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() => Task.FromResult((links.Self, links.Inbound));

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        links.Take(remoteAddress) is { } handle ? Task.FromResult(handle) : Task.FromException<AssociationHandle>(new InvalidAssociationException($"There is no link to {remoteAddress}."));

    /// <summary>Whoever opened a link closes it.</summary>
    public override Task<bool> Shutdown() => Task.FromResult(true);
}
