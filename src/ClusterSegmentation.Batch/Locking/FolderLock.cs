using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;
using Microsoft.Win32.SafeHandles;

namespace ClusterSegmentation.Batch.Locking;

/// <summary>
/// One process's hold on a folder. The operating system releases its file lock however the process ends. Some disks
/// have no such locks, or keep them within each machine, and .NET does not tell, so a <see cref="FolderClaim"/> goes
/// with it.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private const string Name = RunManifest.LockFileName;

    private readonly SafeFileHandle handle;
    private readonly FolderClaim claim;

    private FolderLock(SafeFileHandle handle, FolderClaim claim)
    {
        this.handle = handle;
        this.claim = claim;
    }

    /// <exception cref="UserErrorException">Another process has it.</exception>
    public static async Task<FolderLock> AcquireAsync(string folder, Action<string> say, CancellationToken cancel)
    {
        Directory.CreateDirectory(folder);

        // IsHeld takes the lock for an instant, and two that claim at once both step back. One failure proves nothing.
        for (var attempt = 0; attempt < 10; attempt++)
        {
            if (TryOpen(folder, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None) is { } handle)
            {
                try
                {
                    var locksWork = Conflicts(folder, FileShare.Read);
                    if (await FolderClaim.TryAsync(folder, locksWork, say, cancel) is { } claim)
                    {
                        return new FolderLock(handle, claim);
                    }
                }
                catch
                {
                    handle.Dispose();
                    throw;
                }

                handle.Dispose();
            }

            await Task.Delay(Random.Shared.Next(25, 100), cancel);
        }

        throw Taken(folder);
    }

    public static UserErrorException Taken(string folder) =>
        new($"Another clusterseg is already running in {folder}. Wait for it or stop it, or use another folder.");

    public static bool WasHeld(string folder) => File.Exists(Path.Combine(folder, Name));

    public static bool IsHeld(string folder)
    {
        try
        {
            bool locksWork;
            using (var shared = TryOpen(folder, FileMode.Open, FileAccess.Read, FileShare.Read))
            {
                if (shared is null)
                {
                    return true;
                }

                locksWork = Conflicts(folder, FileShare.None);
            }

            return Claimant.In(folder).Any(claimant => claimant.SeemsAlive(locksWork));
        }
        catch (IOException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        claim.Dispose();
        handle.Dispose();
    }

    /// <summary>Asked while this process has the lock, it shows whether locks work here.</summary>
    private static bool Conflicts(string folder, FileShare share)
    {
        using var second = TryOpen(folder, FileMode.Open, FileAccess.Read, share);
        return second is null;
    }

    private static SafeFileHandle? TryOpen(string folder, FileMode mode, FileAccess access, FileShare share)
    {
        try
        {
            return File.OpenHandle(Path.Combine(folder, Name), mode, access, share);
        }
        catch (IOException e) when (IsConflict(e))
        {
            return null;
        }
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.</summary>
    private static bool IsConflict(IOException e) => e.HResult is 11 or 35 or unchecked((int)0x80070020);
}
