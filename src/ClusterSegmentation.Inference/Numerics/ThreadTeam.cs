using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// Shares a loop with idle cores. The helpers are threads of its own, because the thread pool may carry a host's
/// heartbeats.
/// </summary>
internal sealed class ThreadTeam(Func<int>? idleCores, CancellationToken cancellation) : IDisposable
{
    public const int MostThreads = 64;

    private readonly List<Thread> helpers = [];
    private readonly SemaphoreSlim start = new(0);
    private readonly SemaphoreSlim done = new(0);
    private Action<int, int>? job;
    private int count;
    private int taken;
    private ExceptionDispatchInfo? failure;

    public CancellationToken Cancellation => cancellation;

    /// <summary>
    /// Calls body(index, thread) for each index. The caller is thread 0. Small jobs are not worth waking anyone.
    /// </summary>
    public void For(int indices, bool large, Action<int, int> body)
    {
        var wanted = large && idleCores is not null
            ? Math.Clamp(Math.Min(idleCores(), indices - 1), 0, MostThreads - 1)
            : 0;
        while (helpers.Count < wanted)
        {
            var thread = helpers.Count + 1;
            helpers.Add(new Thread(() => Help(thread)) { IsBackground = true, Name = "clusterseg helper" });
            helpers[^1].Start();
        }

        job = body;
        count = indices;
        taken = 0;
        if (wanted > 0)
        {
            start.Release(wanted);
        }

        Work(0);
        for (var i = 0; i < wanted; i++)
        {
            // A helper that has not woken yet has nothing left to do, so its ticket is taken back.
            if (!start.Wait(0, CancellationToken.None))
            {
                Await(done);
            }
        }

        failure?.Throw();
    }

    public void Dispose()
    {
        job = null;
        start.Release(helpers.Count + 1);
        helpers.ForEach(helper => helper.Join());
        start.Dispose();
        done.Dispose();
    }

    // The fast engine's jobs take under a millisecond, and waking a sleeping core can take as long.
    private static void Await(SemaphoreSlim signal)
    {
        var since = Stopwatch.GetTimestamp();
        while (signal.CurrentCount == 0 && Stopwatch.GetElapsedTime(since).TotalMilliseconds < 1)
        {
            Thread.Yield();
        }

        signal.Wait(CancellationToken.None);
    }

    private void Help(int thread)
    {
        for (Await(start); job is not null; Await(start))
        {
            Work(thread);
            done.Release();
        }
    }

    private int TakeIndex() => Interlocked.Increment(ref taken) - 1;

    private void Work(int thread)
    {
        try
        {
            for (var index = TakeIndex(); failure is null && index < count; index = TakeIndex())
            {
                cancellation.ThrowIfCancellationRequested();
                job!(index, thread);
            }
        }
        catch (Exception e)
        {
            // It is thrown once every thread has stopped touching memory that the caller will then free.
            failure ??= ExceptionDispatchInfo.Capture(e);
        }
    }
}
