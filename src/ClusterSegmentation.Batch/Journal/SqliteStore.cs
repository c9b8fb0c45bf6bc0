using System.Data.Common;
using ClusterSegmentation.Formats.Bytes;
using Microsoft.Data.Sqlite;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>A journal in the state folder, whose lock covers it.</summary>
internal sealed class SqliteStore : JournalStore
{
    /// <summary>
    /// The tables of Akka.Persistence.Sql. Without a write-ahead log, anyone who reads the file would block the run.
    /// </summary>
    private const string Setup = """
        PRAGMA journal_mode=WAL;
        BEGIN;
        CREATE TABLE IF NOT EXISTS journal (
          ordering INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, created INTEGER NOT NULL, deleted Bit NOT NULL,
          persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL, message VarBinary NOT NULL,
          manifest NVarChar(500), identifier INTEGER, writer_uuid NVarChar(128));
        CREATE UNIQUE INDEX IF NOT EXISTS journal_uq ON journal (persistence_id, sequence_number);
        CREATE TABLE IF NOT EXISTS tags (
          ordering_id INTEGER NOT NULL, tag NVarChar(64) NOT NULL, sequence_nr INTEGER NOT NULL,
          persistence_id NVarChar(255) NOT NULL, PRIMARY KEY (ordering_id, tag));
        COMMIT;
        """;

    public SqliteStore(string stateFolder, Action<string> say) : base(say)
    {
        Description = Path.Combine(stateFolder, "journal.db");
        ConnectionString = new SqliteConnectionStringBuilder { DataSource = Description }.ToString();
        try
        {
            using var connection = new SqliteConnection(ConnectionString);
            connection.Open();

            // The write-ahead log takes the database's mode.
            Permissions.TrySetMode(Description, Permissions.PrivateFile);
            using var command = new SqliteCommand(Setup, connection);
            command.ExecuteNonQuery();
        }
        catch (SqliteException e)
        {
            throw Damage(e) ?? Explain(e);
        }
    }

    public override string Description { get; }

    protected override string Provider => "SQLite.MS";

    protected override string ConnectionString { get; }

    /// <summary>Only another program's hold on the file passes by itself.</summary>
    public override Task RestoreAsync(Exception fault, CancellationToken cancel) =>
        fault.GetBaseException() is TimeoutException or SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED }
            ? Task.Delay(TimeSpan.FromSeconds(1), cancel)
            : Task.FromException(Damage(fault) ?? fault);

    /// <summary>Closing the last connection folds the write-ahead log into the file.</summary>
    public override ValueTask DisposeAsync()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
        return ValueTask.CompletedTask;
    }

    protected override DbConnection CreateConnection() => new SqliteConnection(ConnectionString);

    private RunHaltedException? Damage(Exception fault) => fault.GetBaseException() is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB }
        ? new RunHaltedException(
            $"The journal {Description} is damaged. Delete it and run the same command: "
            + "the results in the tables are kept.", fault)
        : null;
}
