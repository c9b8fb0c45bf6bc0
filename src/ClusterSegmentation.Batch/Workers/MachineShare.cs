namespace ClusterSegmentation.Batch.Workers;

/// <summary>
/// The cores and memory that a process's workers share. Working and helping threads together never exceed the cores.
/// </summary>
internal sealed class MachineShare(int cores, long memoryBytes)
{
    private const long ProgramBytes = 128 << 20;

    private readonly object gate = new();
    private readonly HashSet<object> idle = [];
    private int working;
    private int helping;
    private int waiting;
    private long reserved;

    /// <summary>The most that one profile may need.</summary>
    public long MemoryBytes => memoryBytes;

    /// <summary>
    /// The runtime's figure heeds a container's limit. The rest is left for the program itself, buffers and garbage.
    /// </summary>
    public static MachineShare ForProcess(int cores, long? mostBytes = null)
    {
        var total = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return new(
            cores, Math.Min(mostBytes ?? long.MaxValue, Math.Clamp(total - ProgramBytes, total / 4, total / 4 * 3)));
    }

    /// <summary>Says whether a worker has no task in prospect, so that its core may be lent.</summary>
    public void SetIdle(object worker, bool isIdle)
    {
        lock (gate)
        {
            _ = isIdle ? idle.Add(worker) : idle.Remove(worker);
        }
    }

    /// <summary>Waits for a core and the memory for one profile.</summary>
    public Claim Enter(long bytes, CancellationToken cancel)
    {
        lock (gate)
        {
            waiting++;
            try
            {
                while (working + helping >= cores || (working > 0 && reserved + bytes > memoryBytes))
                {
                    cancel.ThrowIfCancellationRequested();
                    Monitor.Wait(gate, 100);
                }
            }
            finally
            {
                waiting--;
            }

            working++;
            reserved += bytes;
            return new Claim(this, bytes);
        }
    }

    internal sealed class Claim(MachineShare share, long bytes) : IDisposable
    {
        private int helpers;

        /// <summary>
        /// Returns the cores borrowed for the last step, and borrows a fair part of the idle ones for the next.
        /// </summary>
        public int BorrowIdleCores()
        {
            lock (share.gate)
            {
                share.helping -= helpers;
                var free = Math.Min(share.idle.Count, share.Cores - share.working - share.waiting) - share.helping;
                helpers = Math.Max(0, Math.Min(free, (share.idle.Count + share.working - 1) / share.working));
                share.helping += helpers;
                Monitor.PulseAll(share.gate);
                return helpers;
            }
        }

        public void Dispose()
        {
            lock (share.gate)
            {
                share.working--;
                share.helping -= helpers;
                share.reserved -= bytes;
                Monitor.PulseAll(share.gate);
            }
        }
    }

    private int Cores => cores;
}
