using System.Data.Common;
using System.Diagnostics;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats;
using Npgsql;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// A journal on PostgreSQL. An advisory lock keeps a second coordinator out, and is taken again after every outage.
/// It is held by an open transaction, since a pooler such as PgBouncer lends a session for no longer than that.
/// </summary>
internal sealed class PostgresStore : JournalStore
{
    /// <summary>"clusters" in ASCII. Advisory locks belong to one database.</summary>
    private const long LockKey = 0x636C_7573_7465_7273;

    /// <summary>
    /// The keepalives free the lock of a machine that died, and behind a pooler the idle limit does. A transaction at
    /// this isolation that writes nothing does not hold back the server's vacuum.
    /// </summary>
    private const string Begin = """
        BEGIN ISOLATION LEVEL READ COMMITTED;
        SET LOCAL tcp_keepalives_idle = 5; SET LOCAL tcp_keepalives_interval = 2; SET LOCAL tcp_keepalives_count = 3;
        SET LOCAL idle_in_transaction_session_timeout = '60s';
        SELECT set_config(name, '0', true) FROM pg_settings WHERE name = 'transaction_timeout'
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PatienceAtStart = TimeSpan.FromSeconds(30);

    private readonly PostgresAddress server;
    private readonly RunProgress progress;
    private readonly string session = $"clusterseg-{Guid.NewGuid():N}";
    private readonly CancellationTokenSource closing = new();
    private NpgsqlConnection? holder;
    private Task watch = Task.CompletedTask;
    private TaskCompletionSource nextCheck = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private PostgresStore(PostgresAddress server, RunProgress progress) : base(progress.Say)
    {
        this.server = server;
        this.progress = progress;
    }

    public override string Description => server.ToString();

    /// <summary>Fails if another coordinator took the journal during an outage.</summary>
    public override Task Lost => watch;

    protected override string Provider => "PostgreSQL.15";

    protected override string ConnectionString => server.ConnectionString;

    public static async Task<PostgresStore> OpenAsync(
        PostgresAddress server, RunProgress progress, CancellationToken cancel)
    {
        var store = new PostgresStore(server, progress);
        var activity = progress.Activity;
        try
        {
            progress.Activity = $"Waiting for the journal {server}";
            await store.ClaimFirstAsync(cancel);
            await store.PrepareTableAsync(cancel);
            progress.Activity = activity;
            store.watch = store.WatchAsync(store.closing.Token);
            return store;
        }
        catch
        {
            await store.DisposeAsync();
            throw;
        }
    }

    public override async Task RestoreAsync(Exception fault, CancellationToken cancel)
    {
        await await Task.WhenAny(Volatile.Read(ref nextCheck).Task, watch).WaitAsync(cancel);
        ClearPool();
    }

    public override async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await watch.WaitAsync(Interval).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (watch.IsCompleted)
        {
            await ReleaseAsync();
            closing.Dispose();
        }

        ClearPool();
    }

    protected override DbConnection CreateConnection() => new NpgsqlConnection(ConnectionString);

    private void ClearPool()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }

    /// <summary>A server that starts beside the coordinator gets a moment to come up.</summary>
    private async Task ClaimFirstAsync(CancellationToken cancel)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Interval, cancel))
        {
            try
            {
                await ClaimAsync(cancel);
                break;
            }
            catch (Exception e) when (e is NpgsqlException { IsTransient: true } or System.Net.Sockets.SocketException)
            {
                Pause(waited.Elapsed < PatienceAtStart ? e : throw Explain(e));
            }
            catch (NpgsqlException e) when (e is not PostgresException)
            {
                throw new UserErrorException(
                    $"Cannot connect to the journal {server}: {ReasonOf(e)}. "
                    + $"A password goes in PGPASSWORD. {PostgresTls.SetupHint}");
            }
            catch (PostgresException e)
            {
                throw new UserErrorException(
                    $"The journal {server} refused the connection: {ReasonOf(e)}. "
                    + "Check the user and database in --journal, and the password in PGPASSWORD.");
            }
        }

        progress.Paused = false;
    }

    private async Task PrepareTableAsync(CancellationToken cancel)
    {
        try
        {
            await PostgresTable.PrepareAsync(server, cancel);
        }
        catch (PostgresException e)
        {
            throw Explain(e);
        }
        catch (Exception e) when (e is NpgsqlException or TimeoutException)
        {
            throw new RunHaltedException(
                $"The journal {server} served one connection but not a second ({ReasonOf(e)}). "
                + "If it is a pooler, give it a pool of two or more.", e);
        }
    }

    private async Task ClaimAsync(CancellationToken cancel)
    {
        await ReleaseAsync();
        var settings = new NpgsqlConnectionStringBuilder(ConnectionString)
        {
            Pooling = false,
            ApplicationName = session,
            CommandTimeout = 5,
        };
        holder = new NpgsqlConnection(settings.ConnectionString);
        await holder.OpenAsync(cancel);
        await AskAsync(Begin, cancel);

        // After a broken link, our own old session may still hold the lock.
        await AskAsync($"""
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity JOIN pg_locks USING (pid)
            WHERE application_name = '{session}' AND locktype = 'advisory'
            """, cancel);
        for (var attempt = 0; !await AskAsync($"SELECT pg_try_advisory_xact_lock({LockKey})", cancel); attempt++)
        {
            if (attempt == 10)
            {
                throw new UserErrorException(
                    $"Another clusterseg is already running on the journal {server}. "
                    + "Wait for it or stop it, or use another database.");
            }

            await Task.Delay(Interval / 5, cancel);
        }
    }

    private async Task WatchAsync(CancellationToken cancel)
    {
        while (true)
        {
            await Task.Delay(Interval, cancel);
            try
            {
                await (progress.Paused ? ClaimAsync(cancel) : AskAsync("SELECT true", cancel));
            }
            catch (Exception e) when (e is not UserErrorException && !cancel.IsCancellationRequested)
            {
                Pause(e);
                continue;
            }

            if (progress.Paused)
            {
                progress.Paused = false;
                progress.Say("The journal is back, and the run goes on.");
            }

            Interlocked.Exchange(ref nextCheck, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }

    private void Pause(Exception cause)
    {
        if (!progress.Paused)
        {
            progress.Paused = true;
            progress.Say($"The journal {server} does not answer ({ReasonOf(cause)}). The run is paused until it does.");
        }
    }

    private async Task<bool> AskAsync(string sql, CancellationToken cancel)
    {
        await using var command = new NpgsqlCommand(sql, holder);
        return await command.ExecuteScalarAsync(cancel) is true;
    }

    private ValueTask ReleaseAsync() => holder?.DisposeAsync() ?? ValueTask.CompletedTask;
}
