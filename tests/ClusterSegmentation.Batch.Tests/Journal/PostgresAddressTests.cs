using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Formats;
using Npgsql;

namespace ClusterSegmentation.Batch.Tests.Journal;

public sealed class PostgresAddressTests
{
    [Theory]
    [InlineData("postgresql://ann:hunter2@db:6000/runs", "ann|hunter2|db|6000|runs|VerifyFull")]
    [InlineData("postgres://ann:hunter2@x%2F:y@db/runs?sslmode=verify-full", "ann|hunter2@x/:y|db|5432|runs|VerifyFull")]
    [InlineData("postgresql://[::1]/runs?user=ann&password=hunter2", "ann|hunter2|::1|5432|runs|Prefer")]
    [InlineData("postgresql:///runs", "||localhost|5432|runs|Prefer")]
    public void A_url_is_read_and_shown_without_its_password(string url, string expected)
    {
        var address = Parse(url);

        var read = new NpgsqlConnectionStringBuilder(address.ConnectionString);
        Assert.Equal(expected, $"{read.Username}|{read.Password}|{read.Host}|{read.Port}|{read.Database}|{read.SslMode}");
        Assert.DoesNotContain("hunter2", address.ToString());
    }

    [Theory]
    [InlineData("mysql://ann:hunter2@db/runs")]
    [InlineData("postgresql://ann:hunter2/x@db/runs")]
    [InlineData("postgresql://ann:12/hunter2@db")]
    [InlineData("postgresql://ann:hunter2@db:99999999999/runs")]
    [InlineData("postgresql://db/runs?pasword=hunter2")]
    [InlineData("Host=db;Password=hunter2")]
    public void A_bad_url_is_refused_without_its_password(string url)
    {
        var refusal = Assert.Throws<UserErrorException>(() => Parse(url));

        Assert.DoesNotContain("hunter2", refusal.ToString());
        Assert.Contains("password in PGPASSWORD", refusal.Message);
    }

    [Theory]
    [InlineData("postgresql://", "postgresql://db:6000/runs")]
    [InlineData("postgresql://other:7000/journal", "postgresql://other:7000/journal")]
    public void Variables_complete_the_url_and_do_not_override_it(string url, string expected) =>
        Assert.Equal(expected, Parse(url, "PGHOST=db PGPORT=6000 PGDATABASE=runs").ToString());

    [Theory]
    [InlineData("db/runs", "", SslMode.VerifyFull)]
    [InlineData("192.0.2.1/runs", "", SslMode.VerifyFull)]
    [InlineData("/runs?host=localhost,db", "", SslMode.VerifyFull)]
    [InlineData("/runs", "PGHOST=db", SslMode.VerifyFull)]
    [InlineData("127.0.0.1/runs", "", SslMode.Prefer)]
    [InlineData("%2Frun%2Fpostgresql/runs", "", SslMode.Prefer)]
    [InlineData("localhost/runs", "PGSSLMODE=verify-full", SslMode.VerifyFull)]
    [InlineData("localhost/runs?sslrootcert=system", "", SslMode.VerifyFull)]
    [InlineData("db/runs?sslmode=disable", "PGSSLMODE=verify-full", SslMode.Disable)]
    [InlineData("db/runs?sslmode=require", "", SslMode.Require)]
    [InlineData("db/runs?sslmode=require&sslrootcert=TEMP/.postgresql/root.crt", "", SslMode.VerifyCA)]
    [InlineData("db/runs?sslmode=require", "PGSSLROOTCERT=TEMP/.postgresql/root.crt", SslMode.VerifyCA)]
    [InlineData("db/runs?sslmode=require", "HOME=TEMP", SslMode.VerifyCA)]
    public void The_ssl_mode_follows_libpq_and_defaults_to_verification_beyond_loopback(
        string url, string variables, SslMode expected)
    {
        using var temp = new TempFolder();
        Directory.CreateDirectory(temp[".postgresql"]);
        File.WriteAllText(temp[".postgresql/root.crt"], "");

        var address = Parse($"postgresql://{url.Replace("TEMP", temp.Root)}", variables.Replace("TEMP", temp.Root));

        Assert.Equal(expected, new NpgsqlConnectionStringBuilder(address.ConnectionString).SslMode);
    }

    [Theory]
    [InlineData("?sslmode=verify-ca", "", "sslrootcert")]
    [InlineData("?sslmode=require&sslrootcert=absent.crt", "", "absent.crt does not exist")]
    [InlineData("?sslmode=require&sslrootcert=system", "", "requires sslmode=verify-full")]
    [InlineData("", "PGSSLMODE=verify", "PGSSLMODE has an invalid value")]
    [InlineData("", "PGSERVICE=lab", "PGSERVICE is set")]
    [InlineData("", "PGSSLCRL=revoked.crl", "PGSSLCRL is set")]
    public void A_check_that_cannot_be_made_is_refused(string query, string variables, string reason) => Assert.Contains(
        reason, Assert.Throws<UserErrorException>(() => Parse($"postgresql://db/runs{query}", variables)).Message);

    /// <summary>Parses with only these variables, given as <c>NAME=VALUE NAME=VALUE</c>.</summary>
    private static PostgresAddress Parse(string url, string variables = "") => PostgresAddress.Parse(
        url,
        variables.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(variable => variable.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1])
            .GetValueOrDefault);
}
