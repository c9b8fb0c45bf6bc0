using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Protocol;

/// <summary>Keeps workers that speak or compute differently out of a run.</summary>
internal static class Handshake
{
    public const int ProtocolVersion = 2;

    public static Hello Greeting(string node, long memoryBytes = long.MaxValue) => new()
    {
        ProtocolVersion = ProtocolVersion,
        ResultsVersion = Versions.Results,
        Node = node,
        MemoryBytes = memoryBytes,
    };

    /// <summary>Why this worker may not join, or null if it may.</summary>
    public static string? Objection(Hello hello) =>
        hello.ProtocolVersion != ProtocolVersion ? Differs("protocol", $"{hello.ProtocolVersion}", $"{ProtocolVersion}")
        : hello.ResultsVersion != Versions.Results ? Differs("engine", hello.ResultsVersion, Versions.Results)
        : null;

    private static string Differs(string what, string worker, string coordinator) =>
        $"The worker has {what} version {worker} and the coordinator has {coordinator}. "
        + $"Install clusterseg {Versions.Program} on the worker.";
}
