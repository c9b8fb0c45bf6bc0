using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats;
using Npgsql;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// A <c>postgresql://</c> URL, completed by libpq's environment variables. Neither its text nor any message made here
/// holds the password.
/// </summary>
internal sealed partial class PostgresAddress
{
    /// <summary>Each of libpq's parameters, with its environment variable and Npgsql's keyword.</summary>
    private static readonly Dictionary<string, (string Variable, string Keyword)> Parameters = new()
    {
        ["user"] = ("PGUSER", "Username"),
        ["password"] = ("PGPASSWORD", "Password"),
        ["host"] = ("PGHOST", "Host"),
        ["port"] = ("PGPORT", "Port"),
        ["dbname"] = ("PGDATABASE", "Database"),
        ["passfile"] = ("PGPASSFILE", "Passfile"),
        ["options"] = ("PGOPTIONS", "Options"),
        ["connect_timeout"] = ("PGCONNECT_TIMEOUT", "Timeout"),
        ["sslmode"] = ("PGSSLMODE", "SSL Mode"),
        ["sslrootcert"] = ("PGSSLROOTCERT", "Root Certificate"),
        ["sslcert"] = ("PGSSLCERT", "SSL Certificate"),
        ["sslkey"] = ("PGSSLKEY", "SSL Key"),
        ["channel_binding"] = ("PGCHANNELBINDING", "Channel Binding"),
        ["require_auth"] = ("PGREQUIREAUTH", "Require Auth"),
        ["gssencmode"] = ("PGGSSENCMODE", "GSS Encryption Mode"),
    };

    /// <summary>These select or authenticate the server in ways that Npgsql lacks, so ignoring one is unsafe.</summary>
    private static readonly string[] UnsupportedVariables =
        ["PGSERVICE", "PGHOSTADDR", "PGREQUIRESSL", "PGREQUIREPEER", "PGSSLCRL", "PGSSLCRLDIR"];

    /// <summary>In the letter case that Npgsql requires.</summary>
    private static readonly string[] AuthenticationMethods = ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"];

    // Short limits turn a server that hangs into an outage. A client that asks for no Kerberos needs no library for it.
    private readonly NpgsqlConnectionStringBuilder connection = new()
    {
        Host = "localhost",
        Timeout = 5,
        CommandTimeout = 20,
        GssEncryptionMode = GssEncryptionMode.Disable,

        // Nothing is kept in a session, and behind a pooler the reset would reach another client's.
        NoResetOnClose = true,
    };

    private PostgresAddress()
    {
    }

    public string ConnectionString => connection.ConnectionString;

    /// <summary>Reads the value of <c>--journal</c>. Null stands for SQLite.</summary>
    /// <param name="text">The value.</param>
    /// <param name="getVariable">Reads an environment variable. The default reads this process's.</param>
    public static PostgresAddress? Parse(string? text, Func<string, string?>? getVariable = null)
    {
        if (text is null || text.Equals("sqlite", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        getVariable ??= Environment.GetEnvironmentVariable;
        var urlValues = ParseUrl(text);
        if (Array.Find(UnsupportedVariables, name => getVariable(name) is { Length: > 0 }) is { } unsupported)
        {
            throw new UserErrorException(
                $"{unsupported} is set, and clusterseg does not support it. Unset it for this command, and give the "
                + "server and its TLS settings in --journal.");
        }

        var address = new PostgresAddress();
        foreach (var (name, (variable, keyword)) in Parameters)
        {
            if ((urlValues.GetValueOrDefault(name) ?? getVariable(variable)) is { Length: > 0 } value)
            {
                var origin = urlValues.ContainsKey(name) ? $"The {name} in --journal" : variable;
                address.SetParameter(keyword, TranslateValue(name, value), origin);
            }
        }

        var hasSslMode = urlValues.ContainsKey("sslmode") || getVariable("PGSSLMODE") is { Length: > 0 };
        PostgresTls.ApplyRules(address.connection, hasSslMode, getVariable("HOME"));
        return address;
    }

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture, $"postgresql://{connection.Host}:{connection.Port}/{connection.Database}");

    private static Dictionary<string, string> ParseUrl(string text)
    {
        var url = Url().Match(text);
        var query = url.Groups["name"].Captures.Zip(url.Groups["value"].Captures, (n, v) => (n.Value, v.Value));
        List<(string Name, string Value)> fields =
            [.. Parameters.Keys.Select(name => (name, url.Groups[name].Value)), .. query];
        if (!url.Success || !fields.TrueForAll(field => Parameters.ContainsKey(field.Name)))
        {
            var names = string.Join(", ", Parameters.Keys.Except(["password"]));
            throw new UserErrorException(
                "--journal must be sqlite or a URL such as postgresql://user@host:5432/database, with the password in "
                + $"PGPASSWORD. The URL's parameters can be {names}.");
        }

        var values = new Dictionary<string, string>();
        foreach (var (name, value) in fields.Where(field => field.Value != ""))
        {
            values[name] = Uri.UnescapeDataString(value);
        }

        return values;
    }

    /// <summary>Converts libpq's spelling of a value to Npgsql's.</summary>
    private static string TranslateValue(string parameter, string value) => parameter switch
    {
        "sslmode" => value.Replace("-", ""),
        "require_auth" => AuthenticationMethods.Aggregate(
            value.Replace("-", ""), (text, method) => text.Replace(method, method, StringComparison.OrdinalIgnoreCase)),
        _ => value,
    };

    private void SetParameter(string keyword, string value, string origin)
    {
        try
        {
            connection[keyword] = value;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException)
        {
            // A malformed URL may have put a part of the password into any field, so the value is not shown.
            throw new UserErrorException(
                $"{origin} has an invalid value. Use one that psql accepts, and put the password in PGPASSWORD.");
        }
    }

    [GeneratedRegex("""
        ^postgres(ql)?://
        ((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?
        (\[(?<host>[0-9a-fA-F:]+)\]|(?<host>[^:/?@]*))(:(?<port>\d+))?
        (/(?<dbname>[^/?@]*))?
        (\?((?<name>\w+)=(?<value>[^&]*)(&|$))*)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Url();
}
