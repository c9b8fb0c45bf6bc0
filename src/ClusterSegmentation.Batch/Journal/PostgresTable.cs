using ClusterSegmentation.Formats;
using Npgsql;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>The table of Akka.Persistence.Sql on PostgreSQL. No event has a tag, so it needs no other.</summary>
internal static class PostgresTable
{
    private const string Create = """
        CREATE TABLE journal (
          ordering bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, created bigint NOT NULL, deleted boolean NOT NULL,
          persistence_id text NOT NULL, sequence_number bigint NOT NULL, message bytea NOT NULL,
          manifest text, identifier integer, writer_uuid text, UNIQUE (persistence_id, sequence_number))
        """;

    private const string Written =
        "created, deleted, persistence_id, sequence_number, message, manifest, identifier, writer_uuid";

    private const string ListColumns =
        "SELECT array_agg(attname::text) FROM pg_attribute WHERE attrelid = to_regclass('journal')";

    /// <summary>It adds no row, but the server objects to it as it would to the run's reading and writing.</summary>
    private const string Rehearse =
        $"SET LOCAL lock_timeout = '10s'; INSERT INTO journal ({Written}) SELECT {Written} FROM journal WHERE false";

    /// <summary>Makes the table if there is none, and proves that this user can use it.</summary>
    /// <exception cref="UserErrorException">The name is another table's, or the server objects.</exception>
    public static async Task PrepareAsync(PostgresAddress server, CancellationToken cancel)
    {
        await using var connection = new NpgsqlConnection(server.ConnectionString);
        await connection.OpenAsync(cancel);
        await using var transaction = await connection.BeginTransactionAsync(cancel);
        try
        {
            if (await RunAsync(ListColumns) is not string[] columns)
            {
                await RunAsync(Create);
            }
            else if (Written.Split(", ").Except(columns).Any())
            {
                throw new UserErrorException(
                    $"{server} has a table named journal that is not clusterseg's. "
                    + "Give --journal another database, or a user whose search_path leads to another schema.");
            }

            await RunAsync(Rehearse);
            await transaction.CommitAsync(cancel);
        }
        catch (PostgresException e) when (!e.IsTransient)
        {
            throw new UserErrorException(
                $"The journal {server} cannot be used: {e.MessageText}. --journal needs a server that takes writes, "
                + "and a user with CREATE on the schema, or with SELECT and INSERT on its table journal.");
        }

        async Task<object?> RunAsync(string sql)
        {
            await using var command = new NpgsqlCommand(sql, connection);
            return await command.ExecuteScalarAsync(cancel);
        }
    }
}
