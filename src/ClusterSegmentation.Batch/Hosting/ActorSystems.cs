using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;

namespace ClusterSegmentation.Batch.Hosting;

/// <summary>Makes the actor systems of a lone run, a coordinator and a worker.</summary>
internal static class ActorSystems
{
    private const string Common = """
        akka {
          loglevel = OFF
          stdout-loglevel = OFF
          loggers = []
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          log-serializer-override-on-start = off
          # The program handles signals itself.
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          actor.serialization-settings.allow-unregistered-types = false
          # Nothing here needs a finer clock, and every tick costs CPU time.
          scheduler.tick-duration = 250ms
        }
        """;

    private const string Clustered = $$"""
        akka {
          actor.provider = cluster
          # A node leaves by closing its link, which needs no agreement from the others.
          coordinated-shutdown.run-by-actor-system-terminate = off
          remote {
            enabled-transports = ["akka.remote.link"]
            link.transport-class = "ClusterSegmentation.Batch.Network.LinkTransport, ClusterSegmentation.Batch"
            link.applied-adapters = []
            untrusted-mode = on
            trusted-selection-paths = ["/system/cluster/core/daemon", "/system/cluster/heartbeatReceiver", "/user/{{Membership.Name}}"]
            startup-timeout = 2m
            handshake-timeout = 30s
            flush-wait-on-shutdown = 200ms
            transport-failure-detector.heartbeat-interval = 4s
          }
          cluster {
            # Only the coordinator downs members, and never itself, so no partition can split the cluster or end the run.
            downing-provider-class = ""
            run-coordinated-shutdown-when-down = off
            retry-unsuccessful-join-after = 2s
            scheduler.tick-duration = 250ms
          }
        }
        """;

    private const string OnCoordinator = """
        akka.cluster {
          roles = [coordinator]
          # A worker gets tasks as soon as it is joining, so nothing waits for these.
          gossip-interval = 5s
          leader-actions-interval = 5s
          failure-detector.monitored-by-nr-of-members = 100000
          # The default detector learns from slow heartbeats, and then takes any length of time to notice a loss.
          failure-detector.implementation-class = "Akka.Remote.DeadlineFailureDetector, Akka.Remote"
          failure-detector.heartbeat-interval = 1900ms
          failure-detector.acceptable-heartbeat-pause = 4s
          unreachable-nodes-reaper-interval = 900ms
          scheduler.tick-duration = 1s
        }
        # A timer fires at the first tick after its period, so the periods above are a little short of whole seconds.
        akka.scheduler.tick-duration = 1s
        # This is only for a worker that connects and never joins.
        akka.remote.transport-failure-detector.acceptable-heartbeat-pause = 2m
        """;

    private const string OnWorker = """
        akka.cluster {
          roles = [worker]
          # Workers have no links to each other. They answer the coordinator's gossip and heartbeats, and start none.
          gossip-interval = 1000d
          failure-detector.heartbeat-interval = 1000d
        }
        # A worker gives up its link after this long a silence, and joins anew.
        akka.remote.transport-failure-detector.acceptable-heartbeat-pause = 10s
        """;

    public static Config BaseConfig => ConfigurationFactory.ParseString(Common).WithFallback(ProtocolSerializer.Config);

    public static ActorSystem Alone(Config overrides) =>
        ActorSystem.Create(NodeAddress.SystemName, overrides.WithFallback(BaseConfig));

    /// <summary>Its only timers are time-outs.</summary>
    public static ActorSystem Journal(Config overrides, Config store) =>
        Alone(overrides.WithFallback("akka.scheduler.tick-duration = 1s").WithFallback(BaseConfig).WithFallback(store));

    public static ActorSystem Coordinator(LinkSetup links, Config overrides) =>
        Member(links, overrides.WithFallback(OnCoordinator));

    public static ActorSystem Worker(LinkSetup links, Config overrides) =>
        Member(links, overrides.WithFallback(OnWorker));

    /// <summary>Nothing is lost by an actor that is slow to stop, so the wait is short.</summary>
    public static async Task StopAsync(ActorSystem system) =>
        await system.Terminate().WaitAsync(TimeSpan.FromSeconds(1))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static ActorSystem Member(LinkSetup links, Config own)
    {
        // Heartbeats share the thread pool with reading and writing, which block. They must not wait for it to grow.
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, Environment.ProcessorCount + 16), completionThreads);
        var bootstrap = BootstrapSetup.Create().WithConfig(own.WithFallback(Clustered).WithFallback(BaseConfig));
        return ActorSystem.Create(
            NodeAddress.SystemName, ActorSystemSetup.Create(bootstrap, links, BarredSerializer.Setup));
    }
}
