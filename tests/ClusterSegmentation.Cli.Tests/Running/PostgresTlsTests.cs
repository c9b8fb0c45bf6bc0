using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterSegmentation.Cli.Tests.Running;

public sealed class PostgresTlsTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task The_password_reaches_only_a_verified_server()
    {
        using var trusted = CreateCertificate("trusted.crt");
        using var unrelated = CreateCertificate("unrelated.crt");
        await using var server = await PostgresServer.CreateAsync(trusted);
        Tables.Write(temp["in.parquet"], Tables.Cohort(samples: 1, chromosomes: 1, points: 60));
        (string Query, string Variable)[] unverifiable =
        [
            ("", "PGSSLMODE=verify-full"),
            ("", "PGSSLROOTCERT=system"),
            ("?sslmode=require&sslrootcert=unrelated.crt", ""),
            ("?sslmode=require", "PGSSLROOTCERT=unrelated.crt"),
        ];

        foreach (var (query, variable) in unverifiable)
        {
            var refused = await RunAsync(server, query, variable);

            Assert.Equal(2, refused.ExitCode);
            Assert.Matches("certificate.* sslrootcert or PGSSLROOTCERT", refused.Error);
        }

        Assert.DoesNotContain("connection authenticated", server.Log);
        var verified = await RunAsync(server, "?sslmode=verify-full", "PGSSLROOTCERT=trusted.crt");
        Assert.True(verified.ExitCode == 0, verified.Error);
        Assert.Contains("connection authenticated", server.Log);
        Assert.Equal(0, (await RunAsync(server, "?channel_binding=require", "PGREQUIREAUTH=scram-sha-256")).ExitCode);
        Assert.Equal(2, (await RunAsync(server, "?sslmode=disable", "PGCHANNELBINDING=require")).ExitCode);
    }

    private X509Certificate2 CreateCertificate(string fileName)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={fileName}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(temp[fileName], certificate.ExportCertificatePem());
        return certificate;
    }

    private Task<ProcessResult> RunAsync(PostgresServer server, string query, string variable)
    {
        var url = $"postgresql://clusterseg@127.0.0.1:{server.Port}/postgres{query}";
        var start = new ProcessStartInfo(Processes.Clusterseg, ["run", "in.parquet", "--out", "out", "--journal", url])
        {
            WorkingDirectory = temp.Root,
            Environment = { ["PGPASSWORD"] = PostgresServer.Password },
        };
        if (variable.Split('=') is [var name, var value])
        {
            start.Environment[name] = value;
        }

        return Processes.RunAsync(start);
    }
}
