using System.Collections.Concurrent;

namespace ClusterSegmentation.Batch.Locking;

/// <summary>
/// This process's file among a folder's <see cref="Claimant"/>s. Each writes its own before it looks for others, so of
/// two that come at once, at least one sees the other.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    /// <summary>Those found silent in one folder, who are not waited for again in the next.</summary>
    private static readonly ConcurrentBag<string> Silent = [];

    private readonly Claimant own;
    private readonly TaskCompletionSource released = new();
    private readonly Lock gate = new();

    private FolderClaim(Claimant own) => this.own = own;

    /// <summary>Returns null if another process on this machine has a claim, which it may yet withdraw.</summary>
    /// <exception cref="Formats.UserErrorException">A process elsewhere keeps its claim up.</exception>
    public static async Task<FolderClaim?> TryAsync(
        string folder, bool locksWork, Action<string> say, CancellationToken cancel)
    {
        var claim = new FolderClaim(Claimant.OfThisProcess(folder, locksWork));
        try
        {
            claim.own.Beat(FileMode.CreateNew);

            // A busy thread pool must not delay the beats.
            new Thread(() => claim.KeepBeating(folder, say)) { IsBackground = true }.Start();
            foreach (var other in Claimant.In(folder).Where(other => other != claim.own))
            {
                var isAlive = other.IsAliveHere(locksWork);
                if (isAlive is true)
                {
                    claim.Dispose();
                    return null;
                }

                if (isAlive is null && !Silent.Contains(other.Identity))
                {
                    say($"{folder} was claimed by a run on another machine or in another container. "
                        + $"Waiting up to {Claimant.Silence.TotalSeconds} seconds for a sign of its life.");
                    if (await other.BeatsWithinAsync(Claimant.Silence, cancel))
                    {
                        throw FolderLock.Taken(folder);
                    }

                    Silent.Add(other.Identity);
                }

                File.Delete(other.Location);
            }

            return claim;
        }
        catch
        {
            claim.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            released.TrySetResult();
        }

        try
        {
            File.Delete(own.Location);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The next run finds the claim dead.
        }
    }

    private void KeepBeating(string folder, Action<string> say)
    {
        // Task.Wait would spin before each sleep.
        while (!((IAsyncResult)released.Task).AsyncWaitHandle.WaitOne(Claimant.Pulse))
        {
            try
            {
                lock (gate)
                {
                    if (!released.Task.IsCompleted)
                    {
                        own.Beat(FileMode.Open);
                    }
                }
            }
            catch (FileNotFoundException) when (FolderLock.WasHeld(folder))
            {
                // An orderly stop would write to a folder that is now another's. A run is safe whenever it dies.
                say($"error: This run's claim on {folder} is gone, as when another run takes over from one that "
                    + "stands still. If clusterseg status shows it stopped, run the same command to go on.");
                Environment.Exit(1);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // If the disk stays away, the run's own writes say so.
            }
        }
    }
}
