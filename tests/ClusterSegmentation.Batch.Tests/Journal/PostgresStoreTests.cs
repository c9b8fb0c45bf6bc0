using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Status;
using Npgsql;

namespace ClusterSegmentation.Batch.Tests.Journal;

public sealed class PostgresStoreTests : TestRun
{
    public PostgresStoreTests() => Shard("a", Tables.Cohort(samples: 1, chromosomes: 2, points: 50));

    [SkippableFact]
    public async Task A_database_that_others_use_serves_or_is_refused_in_the_servers_words()
    {
        await using var server = await PostgresServer.CreateAsync();
        var guest = On($"postgresql://guest:guest@127.0.0.1:{server.Port}/postgres");
        await SqlAsync(server, """
            CREATE USER guest PASSWORD 'guest'; REVOKE CREATE ON SCHEMA public FROM public;
            CREATE TABLE tags AS SELECT 'theirs' AS label; CREATE TABLE journal AS SELECT 'theirs' AS entry
            """);

        Assert.Contains("table named journal that is not clusterseg's", await RefusalAsync(On(server.Url)));
        Assert.Equal("(theirs)", await SqlAsync(server, "SELECT string_agg(j::text, '') FROM journal j"));

        await SqlAsync(server, "DROP TABLE journal");
        Assert.Contains("permission denied for schema public", await RefusalAsync(guest));
        Assert.True((await RunAsync(On(server.Url))).Complete);
        Assert.Equal("(theirs)", await SqlAsync(server, "SELECT string_agg(t::text, '') FROM tags t"));

        Assert.Contains("permission denied for table journal", await RefusalAsync(guest));
        await SqlAsync(server, "GRANT SELECT, INSERT ON journal TO guest");
        Assert.True((await RunAsync(guest with { Restart = true })).Complete);
        Assert.Contains(Messages, message => message.Contains("events stay in the journal"));

        await SqlAsync(server, "ALTER USER guest SET default_transaction_read_only = on");
        Assert.Contains("read-only transaction", await RefusalAsync(guest));
    }

    [SkippableFact]
    public async Task Writes_that_keep_failing_end_the_run_with_the_servers_message()
    {
        await using var server = await PostgresServer.CreateAsync();
        await (await OpenAsync(server.Url)).DisposeAsync();
        await SqlAsync(server, """
            CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
            CREATE TRIGGER is_full BEFORE INSERT ON journal FOR EACH ROW EXECUTE FUNCTION refuse()
            """);

        var fault = await Assert.ThrowsAsync<RunHaltedException>(() => RunAsync(On(server.Url)));

        Assert.Contains("disk_full", fault.Message);
        Assert.Contains(Messages, message => message.Contains("disk_full. Trying again"));
    }

    [SkippableFact]
    public async Task Behind_a_pooler_the_journal_serves_one_run_at_a_time()
    {
        await using var server = await PostgresServer.CreateAsync();
        using var pooler = new PgBouncer(server);

        await using (await OpenAsync(pooler.Url))
        {
            Assert.Contains("already running on the journal", await RefusalAsync(On(pooler.Url)));
        }

        Assert.True((await RunAsync(On(pooler.Url))).Complete);
        Assert.True((await RunAsync(On(pooler.Url))).Complete);
        Assert.Contains(Messages, message => message.Contains("2 finished earlier"));
    }

    private static Task<PostgresStore> OpenAsync(string url) =>
        PostgresStore.OpenAsync(PostgresAddress.Parse(url), new RunProgress(_ => { }), default);

    private static async Task<object> SqlAsync(PostgresServer server, string sql)
    {
        await using var source = NpgsqlDataSource.Create(PostgresAddress.Parse(server.Url).ConnectionString);
        await using var command = source.CreateCommand(sql);
        return await command.ExecuteScalarAsync();
    }

    private RunRequest On(string url) => Request() with { Journal = PostgresAddress.Parse(url) };
}
