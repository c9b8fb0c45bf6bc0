using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Workers;

/// <summary>What the workers of one process have in common.</summary>
internal sealed record WorkerSetup(string Node, int Threads, MachineShare Share)
{
    /// <summary>Turns a task into its answer.</summary>
    public Func<Blob, StageContext, Blob> Compute { get; init; } = StageRunner.Run;

    public LearnFunction Learn { get; init; } = SampleModel.Learn;

    public SegmentFunction Segment { get; init; } = Segmenter.Segment;

    public SharedFileCache SharedFiles { get; } = new();

    /// <summary>For imports, and for tasks too large to hold in memory.</summary>
    public string ScratchFolder { get; init; } = Path.GetTempPath();

    /// <summary>Whether they only read inputs, and only while their coordinator has no other worker.</summary>
    public bool Standby { get; init; }

    /// <summary>The way to the coordinator, unless that is in this process.</summary>
    public Link? Link { get; private init; }

    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Completes when the run is finished or the pool has left it. It fails if the pool is refused or cannot go on.
    /// </summary>
    public TaskCompletionSource Ended { get; private init; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static WorkerSetup ForProcess(int threads, long? memoryBytes = null) =>
        new(
            $"{Environment.MachineName}:{Environment.ProcessId}",
            threads,
            MachineShare.ForProcess(threads, memoryBytes));

    /// <summary>The setup for a pool that works over this link.</summary>
    public WorkerSetup Over(Link link) =>
        this with { Link = link, Ended = new(TaskCreationOptions.RunContinuationsAsynchronously) };
}
