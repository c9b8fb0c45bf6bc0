using System.Text;
using System.Text.Json;
using ClusterSegmentation.Batch.Locking;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Status;

/// <summary>
/// Carries a run's progress to <c>status</c> through the result folder, so that asking needs no port and cannot disturb
/// the journal.
/// </summary>
internal static class StatusFile
{
    private const string Name = RunManifest.StatusFileName;

    /// <summary>A short run is followed closely. A long one changes little in a second.</summary>
    private const int QuickRounds = 20;

    public static void Write(string folder, RunStatus status)
    {
        try
        {
            AtomicFile.Write(Path.Combine(folder, Name), Encoding.UTF8.GetBytes(status.ToJson()), durable: false);
        }
        catch (IOException)
        {
            // Progress is not worth a run. If the disk is full, the next commit says so.
        }
    }

    public static async Task KeepWrittenAsync(string folder, RunProgress progress, CancellationToken stop)
    {
        for (var round = 0; !stop.IsCancellationRequested; round++)
        {
            if (progress.IsPlanned)
            {
                Write(folder, progress.Snapshot());
            }

            var pause = TimeSpan.FromSeconds(round < QuickRounds ? 1 : 5);
            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public static RunStatus Read(string folder)
    {
        var alive = FolderLock.IsHeld(folder);
        var manifest = RunManifest.Read(folder);
        if (manifest is null)
        {
            return alive ? new RunStatus { State = RunState.Planning, Updated = DateTimeOffset.UtcNow }
                : FolderLock.WasHeld(folder)
                    ? new RunStatus { State = RunState.Stopped, Updated = Directory.GetLastWriteTimeUtc(folder) }
                : throw new UserErrorException($"{folder} holds no run. Give the folder that followed --out.");
        }

        var written = ReadWritten(folder);
        if (alive && written is { State: RunState.Running or RunState.Paused })
        {
            return written with { Warning = manifest.MixWarning };
        }

        var counts = manifest.Profiles;
        var status = written ?? new RunStatus
        {
            State = RunState.Stopped,
            SecondsElapsed = manifest.Seconds,
            Updated = manifest.Finished ?? manifest.Started
        };
        if (written is null || manifest.Complete)
        {
            status = status with
            {
                Total = counts.Total,
                Done = counts.Done,
                Failed = counts.Failed,
                Fraction = (counts.Done + counts.Failed) / Math.Max(1.0, counts.Total)
            };
        }

        return status with
        {
            State = alive ? RunState.Planning : RunState.GetFinalState(manifest),
            Running = 0,
            Warning = manifest.MixWarning,
            FailedFiles = manifest.FailedFiles.Count,
            SecondsLeft = manifest.Complete ? 0 : null,
            Workers = [.. status.Workers.Select(worker => worker with { Threads = 0, Running = 0 })],
        };
    }

    private static RunStatus? ReadWritten(string folder)
    {
        try
        {
            return RunStatus.FromJson(File.ReadAllBytes(Path.Combine(folder, Name)));
        }
        catch (Exception e) when (e is IOException or JsonException)
        {
            return null;
        }
    }
}
