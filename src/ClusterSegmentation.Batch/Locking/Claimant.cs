using System.Diagnostics;
using System.Globalization;

namespace ClusterSegmentation.Batch.Locking;

/// <summary>
/// A process that claims a folder by a file in it. The file's name says who it is, and its content is the time of the
/// latest beat.
/// </summary>
internal sealed record Claimant(string Location)
{
    public static readonly TimeSpan Pulse = TimeSpan.FromSeconds(1);

    /// <summary>A process that cannot be asked after counts as dead when it has not beaten for this long.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);

    private const string Prefix = ".clusterseg.claim_";
    private const string Locked = "locked";
    private const string Unknown = "unknown";
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>Containers share it with their machine, as they do the file locks.</summary>
    private static readonly string Kernel =
        ReadText("/proc/sys/kernel/random/boot_id")?.Trim() ?? Environment.MachineName.Replace('_', '-');

    /// <summary>Process ids mean something only within it.</summary>
    private static readonly string ProcessSpace =
        string.Concat((new FileInfo("/proc/self/ns/pid").LinkTarget ?? "").Where(char.IsAsciiDigit));

    /// <summary>What one process's claims on several folders have in common.</summary>
    public string Identity => Path.GetFileName(Location[..Location.LastIndexOf('_')]);

    public static Claimant OfThisProcess(string folder, bool locksWork)
    {
        var id = Environment.ProcessId;
        var locking = locksWork ? Locked : "unlocked";
        var name = $"{Prefix}{Kernel}_{locking}_{ProcessSpace}_{id}_{StartOf(id)}_{Random.Shared.Next()}";
        return new Claimant(Path.Combine(folder, name));
    }

    public static IEnumerable<Claimant> In(string folder) =>
        Directory.GetFiles(folder, $"{Prefix}*").Select(file => new Claimant(file));

    /// <summary>Writes in place and at one length, which a full disk allows.</summary>
    public void Beat(FileMode mode)
    {
        using var file = File.OpenHandle(Location, mode, FileAccess.Write, Shared);
        var now = DateTime.UtcNow.Ticks.ToString("D19", CultureInfo.InvariantCulture);
        RandomAccess.Write(file, System.Text.Encoding.ASCII.GetBytes(now), fileOffset: 0);
    }

    /// <summary>What this machine knows for certain, or null. The caller must have found the file lock free.</summary>
    public bool? IsAliveHere(bool locksWork)
    {
        if (Path.GetFileName(Location).Split('_') is not [_, var kernel, var locking, var space, var id, var start, _]
            || kernel != Kernel)
        {
            return null;
        }

        if (locksWork && locking == Locked)
        {
            return false;
        }

        if (space != ProcessSpace || !int.TryParse(id, CultureInfo.InvariantCulture, out var process))
        {
            return null;
        }

        var started = StartOf(process);
        return started == Unknown ? null : started == start;
    }

    /// <summary>A quick answer for <c>status</c>. An old beat may come from a clock that is wrong.</summary>
    public bool SeemsAlive(bool locksWork) =>
        IsAliveHere(locksWork) ?? (HasJustBeaten() || BeatsWithinAsync(3 * Pulse, default).GetAwaiter().GetResult());

    /// <summary>Compares no clocks. It opens the file anew each time, which makes NFS drop what it cached.</summary>
    public async Task<bool> BeatsWithinAsync(TimeSpan time, CancellationToken cancel)
    {
        var first = ReadText(Location);
        var latest = first;
        var clock = Stopwatch.StartNew();
        while (latest is not null && latest == first && clock.Elapsed < time)
        {
            await Task.Delay(Pulse / 5, cancel);
            latest = ReadText(Location);
        }

        return latest is not null && latest != first;
    }

    /// <summary>What tells a process from a later one with its id, or null if it has ended.</summary>
    private static string? StartOf(int process)
    {
        if (ReadText($"/proc/{process}/stat") is { } stat)
        {
            // After the name come the state and, as the 20th field, the start. Z is dead but not yet collected.
            var fields = stat[(stat.LastIndexOf(')') + 2)..].Split(' ');
            return fields[0] == "Z" ? null : fields[19];
        }

        try
        {
            // Other systems have no /proc, and Linux can hide other users' processes in it.
            Process.GetProcessById(process).Dispose();
            return Unknown;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static string? ReadText(string path)
    {
        try
        {
            using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, Shared));
            return reader.ReadToEnd();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private bool HasJustBeaten() => long.TryParse(ReadText(Location), CultureInfo.InvariantCulture, out var ticks)
        && Math.Abs(DateTime.UtcNow.Ticks - ticks) < Silence.Ticks;
}
