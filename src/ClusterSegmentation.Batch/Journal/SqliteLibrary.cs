using System.Runtime.InteropServices;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// Binds the native SQLite library. The bundled one requires glibc 2.34, so older distributions use their own.
/// </summary>
internal static class SqliteLibrary
{
    private const string BundledName = "e_sqlite3";
    private const string SystemName = "libsqlite3.so.0";

    private static readonly Lazy<bool> IsLoaded = new(TryLoad);

    /// <exception cref="UserErrorException">Neither library loads.</exception>
    public static void RequireLoaded()
    {
        if (!IsLoaded.Value)
        {
            throw new UserErrorException(
                "The journal needs SQLite, but neither the bundled library, which requires glibc 2.34, nor the "
                + $"system's {SystemName} can be loaded. Install the package sqlite-libs or libsqlite3-0, "
                + "or give --journal a postgresql:// URL.");
        }
    }

    private static bool TryLoad()
    {
        var provider = typeof(SQLitePCL.SQLite3Provider_e_sqlite3).Assembly;
        if (!NativeLibrary.TryLoad(BundledName, provider, searchPath: null, out var handle)
            && !NativeLibrary.TryLoad(SystemName, out handle))
        {
            return false;
        }

        NativeLibrary.SetDllImportResolver(provider, (name, _, _) => name == BundledName ? handle : 0);
        return true;
    }
}
