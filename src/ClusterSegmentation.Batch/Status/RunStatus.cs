using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Status;

/// <summary>A worker process. One that has left has no threads.</summary>
internal sealed record WorkerStatus(
    string Name, int Threads, int Running, int Done, double ProfilesPerSecond, double PointsPerSecond);

internal static class RunState
{
    public const string Planning = "planning";
    public const string Running = "running";

    /// <summary>Waiting for the journal's database.</summary>
    public const string Paused = "paused";

    /// <summary>Unfinished, and no process is at work on it.</summary>
    public const string Stopped = "stopped";
    public const string Complete = "complete";

    /// <summary>Finished, but no profile was segmented.</summary>
    public const string Failed = "failed";

    /// <summary>The state of a run on which no process is working.</summary>
    public static string GetFinalState(RunManifest run) => run.HasFailed ? Failed : run.Complete ? Complete : Stopped;
}

/// <summary>
/// What <c>status</c> shows. The counts are of profiles, and done, running, waiting and failed add up to the total.
/// </summary>
internal sealed record RunStatus
{
    public required string State { get; init; }

    public bool Complete => State == RunState.Complete;

    public int Total { get; init; }

    public int Done { get; init; }

    public int Running { get; init; }

    public int Waiting => Total - Done - Running - Failed;

    public int Failed { get; init; }

    public int FailedFiles { get; init; }

    /// <summary>The finished share of the estimated work, from 0 to 1.</summary>
    public double Fraction { get; init; }

    public double ProfilesPerSecond { get; init; }

    public double PointsPerSecond { get; init; }

    public double? SecondsLeft { get; init; }

    public double SecondsElapsed { get; init; }

    public DateTimeOffset Updated { get; init; }

    public IReadOnlyList<WorkerStatus> Workers { get; init; } = [];

    /// <summary>That the folder mixes the results of several releases, if it does.</summary>
    public string? Warning { get; init; }

    public static RunStatus? FromJson(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize(json, StatusJson.Default.RunStatus);

    public string ToJson() => JsonSerializer.Serialize(this, StatusJson.Default.RunStatus);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true)]
[JsonSerializable(typeof(RunStatus))]
internal sealed partial class StatusJson : JsonSerializerContext;
