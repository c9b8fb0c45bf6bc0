using Akka.Actor;

namespace ClusterSegmentation.Batch.Network;

/// <summary>
/// Nodes' addresses within Akka. They are names and not places, so a worker may reach the coordinator by any route. The coordinator's
/// sorts first, which makes it the cluster's leader. A worker takes a new one for each connection, so it never waits for its old self to be removed.
/// </summary>
internal static class NodeAddress
{
    public const string SystemName = "clusterseg";
    public const string Scheme = "link";
    public const string Coordinator = "coordinator";

    private const string WorkerPrefix = "worker-";

    public static string NewWorker() => $"{WorkerPrefix}{Guid.NewGuid():N}";

    public static bool IsWorker(string node) => node.StartsWith(WorkerPrefix, StringComparison.Ordinal) && node.Length == WorkerPrefix.Length + 32 && node[WorkerPrefix.Length..].All(char.IsAsciiHexDigitLower);

    /// <summary>As actors see it.</summary>
    public static Address Of(string node) => new($"akka.{Scheme}", SystemName, node, 1);

    /// <summary>As the transport sees it.</summary>
    public static Address OnTransport(string node) => Of(node).WithProtocol(Scheme);
}
