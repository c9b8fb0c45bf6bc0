using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>What came of a task.</summary>
/// <param name="Next">The tasks that it makes possible.</param>
/// <param name="Profiles">How many profiles it finished.</param>
/// <param name="Points">Their points.</param>
internal sealed record TaskReceipt(IReadOnlyList<WorkTask> Next, int Profiles = 0, long Points = 0);

/// <summary>The coordinator's side of one unit of work.</summary>
internal abstract class WorkTask
{
    /// <summary>The estimated seconds on one core.</summary>
    public abstract double Cost { get; }

    /// <summary>The estimated memory.</summary>
    public abstract long Bytes { get; }

    /// <summary>How many profiles it segments.</summary>
    public int Profiles { get; protected init; }

    /// <summary>Whether it is part of a task that has cost workers their lives, and so must run by itself.</summary>
    public bool IsSuspect { get; init; }

    /// <summary>Whether the plan waits for it, so that a standby worker may take it.</summary>
    public virtual bool ReadsInputs => false;

    /// <summary>What the worker is sent. Files are read only as it is sent, and it is never disposed of.</summary>
    public abstract Blob Open();

    /// <summary>Whether it carries the run's panel and tracks, which a worker keeps once it has had them.</summary>
    public virtual bool SharesFiles => false;

    public virtual Blob OpenWithoutSharedFiles() => Open();

    /// <summary>Checks an answer and makes it count. It runs outside any mailbox.</summary>
    /// <exception cref="InvalidDataException">The answer is not one to this task.</exception>
    public abstract Task<TaskReceipt> AcceptAsync(Blob answer);

    /// <summary>The same work as the smallest tasks that it can be cut into, to find what kills workers.</summary>
    public virtual IReadOnlyList<WorkTask> Split() => [this];

    /// <summary>Records that no worker could do it.</summary>
    /// <param name="losses">Says how many workers were lost, and why the last was.</param>
    public abstract Task<TaskReceipt> GiveUpAsync(string losses);

    /// <summary>Stops the run if what went wrong was that an input changed under it.</summary>
    public virtual void RequireInputsUnchanged()
    {
    }
}

/// <summary>Gives the next task, or null after the last. It is quick, and reads no file.</summary>
/// <param name="threads">How many worker threads there are now.</param>
internal delegate WorkTask? TaskSource(int threads);
