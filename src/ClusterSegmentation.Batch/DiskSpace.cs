using Microsoft.Data.Sqlite;

namespace ClusterSegmentation.Batch;

/// <summary>Recognises a full disk, whichever library met it.</summary>
internal static class DiskSpace
{
    /// <summary>
    /// ENOSPC, EDQUOT on Linux and on macOS, and Windows's two codes for a full disk. SQLite has two codes for it too.
    /// </summary>
    public static bool IsExhausted(Exception? e) => e switch
    {
        null => false,
        IOException { HResult: 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027) } => true,
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL } => true,
        SqliteException { SqliteExtendedErrorCode: SharedMemoryCannotGrow } => true,
        _ => IsExhausted(e.InnerException),
    };

    public static RunHaltedException Explain(Exception cause, RunRequest request) => new(
        $"The disk is full: no space is left for {request.Out}{(request.State is null ? "" : $" or {request.State}")} "
        + $"({cause.GetBaseException().Message.TrimEnd('.')}). " +
        "Free some space and run the same command. Finished profiles are kept.",
        cause);

    /// <summary>SQLITE_IOERR_SHMSIZE.</summary>
    private const int SharedMemoryCannotGrow = 4874;
}
