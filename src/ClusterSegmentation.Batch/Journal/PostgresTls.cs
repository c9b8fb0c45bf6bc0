using System.Net;
using ClusterSegmentation.Formats;
using Npgsql;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// Decides how a PostgreSQL server is verified before it receives the password: by libpq's rules where Npgsql's are
/// weaker, and with <c>verify-full</c> as the default for a server on another machine.
/// </summary>
internal static class PostgresTls
{
    public const string SetupHint =
        "To verify a server, name its root certificate in sslrootcert or PGSSLROOTCERT. "
        + "For a server without TLS on a trusted network, add sslmode=disable to the URL.";

    /// <param name="connection">The user's parameters, which are updated in place.</param>
    /// <param name="hasSslMode">Whether the user has set <c>sslmode</c>.</param>
    /// <param name="homeDirectory">Where libpq's default <c>.postgresql/root.crt</c> is looked up.</param>
    /// <exception cref="UserErrorException">The requested verification is impossible.</exception>
    public static void ApplyRules(NpgsqlConnectionStringBuilder connection, bool hasSslMode, string? homeDirectory)
    {
        // The parameter holds the variable's value by now. Npgsql would take "system" or "" there for a path.
        Environment.SetEnvironmentVariable("PGSSLROOTCERT", null);
        if (connection.RootCertificate == "system")
        {
            connection.RootCertificate = null;
            connection.SslMode = !hasSslMode || connection.SslMode == SslMode.VerifyFull
                ? SslMode.VerifyFull
                : throw new UserErrorException("sslrootcert=system requires sslmode=verify-full. Set that mode.");
            return;
        }

        if (homeDirectory is not null && Path.Combine(homeDirectory, ".postgresql", "root.crt") is var defaultRoot
            && File.Exists(defaultRoot))
        {
            connection.RootCertificate ??= defaultRoot;
        }

        var root = connection.RootCertificate;
        connection.SslMode = connection.SslMode switch
        {
            _ when !hasSslMode => connection.Host!.Split(',').All(IsLocalHost) ? SslMode.Prefer : SslMode.VerifyFull,
            SslMode.Require when root is not null => SslMode.VerifyCA,

            // Anyone can obtain some certificate from the system's authorities.
            SslMode.VerifyCA when root is null => throw new UserErrorException($"sslmode is verify-ca. {SetupHint}"),
            var mode => mode,
        };
        if (connection.SslMode is SslMode.VerifyCA or SslMode.VerifyFull && root is not null && !File.Exists(root))
        {
            throw new UserErrorException($"The root certificate {root} does not exist. {SetupHint}");
        }
    }

    /// <summary>Whether the host is a loopback address or the directory of a Unix socket.</summary>
    private static bool IsLocalHost(string host) =>
        host is ['/' or '@', ..]
        || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
