using System.Data.Common;
using Akka.Configuration;
using Akka.Persistence.Sql;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>The database that holds a journal, claimed for this process.</summary>
internal abstract class JournalStore(Action<string> say) : IAsyncDisposable
{
    /// <summary>Names the database in messages. It holds no password.</summary>
    public abstract string Description { get; }

    public Config Config => ConfigurationFactory.ParseString($$"""
        akka.persistence {
          snapshot-store.plugin = "akka.persistence.no-snapshot-store"
          journal.plugin = "akka.persistence.journal.sql"
          journal.sql {
            # Each store makes its tables. Where the plugin cannot, it tries for ever and says nothing.
            auto-initialize = off
            provider-name = "{{Provider}}"
            connection-string = "{{ConnectionString.Replace("\\", "\\\\").Replace("\"", "\\\"")}}"
            # The supervisor decides when to try again.
            circuit-breaker.reset-timeout = 500ms
            circuit-breaker.call-timeout = 60s
            recovery-event-timeout = 120s
          }
        }
        """).WithFallback(JournalSerializer.Config).WithFallback(SqlPersistence.DefaultConfiguration);

    /// <summary>Completes only by failing, if the claim is lost for good.</summary>
    public virtual Task Lost { get; } = new TaskCompletionSource().Task;

    protected abstract string Provider { get; }

    protected abstract string ConnectionString { get; }

    public static async Task<JournalStore> OpenAsync(
        PostgresAddress? server, string stateFolder, RunProgress progress, CancellationToken cancel) =>
        server is null
            ? await Task.Run(() => new SqliteStore(stateFolder, progress.Say), cancel)
            : await PostgresStore.OpenAsync(server, progress, cancel);

    /// <summary>Waits until the journal is worth trying again, or throws.</summary>
    public abstract Task RestoreAsync(Exception fault, CancellationToken cancel);

    public RunHaltedException Explain(Exception? cause) =>
        new($"{Describe(cause)} Mend that and run the same command to go on.", cause);

    /// <summary>Says why the run stands still while a request is repeated.</summary>
    public void NoteRetry(Exception? cause) => say($"{Describe(cause)} Trying again.");

    /// <summary>Deletes the events of a run that has been discarded. No other run reads them if they stay.</summary>
    public async Task ForgetAsync(string runId)
    {
        try
        {
            await using var connection = CreateConnection();
            await connection.OpenAsync();
            await using var command = connection.CreateCommand();
            command.CommandText = "DELETE FROM journal WHERE persistence_id = @id";
            var id = command.CreateParameter();
            id.ParameterName = "id";
            id.Value = JournalActor.PersistenceIdOf(runId);
            command.Parameters.Add(id);
            await command.ExecuteNonQueryAsync();
        }
        catch (DbException e)
        {
            say($"warning: The discarded run's events stay in the journal ({Description}): {ReasonOf(e)}.");
        }
    }

    public abstract ValueTask DisposeAsync();

    /// <summary>The database's own words. The plugin wraps them, and adds the failure of its rollback.</summary>
    protected static string? ReasonOf(Exception? cause) => cause switch
    {
        Npgsql.PostgresException objection => objection.MessageText,
        { InnerException: { } inner } => ReasonOf(inner),
        _ => cause?.Message.TrimEnd('.'),
    };

    protected abstract DbConnection CreateConnection();

    private string Describe(Exception? cause) => $"The journal ({Description}) failed: {ReasonOf(cause)}.";
}
