using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Network;

/// <summary>A node's certificate, and the one authority that it trusts. The machine's own trust store plays no part, and neither do host names.</summary>
internal sealed class Credentials
{
    private const string Remedy =
        "Make a new set in an empty folder with clusterseg certs --out DIR, and give it to every node.";

    private readonly X509Certificate2Collection authority;
    private readonly SslStreamCertificateContext own;

    private Credentials(X509Certificate2Collection authority, SslStreamCertificateContext own)
    {
        this.authority = authority;
        this.own = own;
    }

    /// <exception cref="UserErrorException">A file is missing or damaged, or peers would refuse it.</exception>
    public static Credentials Load(string folder, NodeRole role)
    {
        var authorityPath = Require(folder, Certificates.AuthorityFile, role);
        var certificatePath = Require(folder, role.CertificateFile, role);
        var keyPath = Require(folder, role.KeyFile, role);
        try
        {
            var authority = ReadAll(authorityPath);
            var certificate = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);

            // The node shows its peers these too, since they may know only the root.
            X509Certificate2Collection intermediates = [.. ReadAll(certificatePath).Skip(1), .. authority];
            using var chain = new X509Chain { ChainPolicy = Policy(authority, role) };
            chain.ChainPolicy.ExtraStore.AddRange(intermediates);
            if (!chain.Build(certificate))
            {
                throw new UserErrorException(Objection(chain, certificatePath, authorityPath, role));
            }

            if (OperatingSystem.IsWindows())
            {
                // Windows cannot use a key for TLS that was loaded from PEM.
                certificate = X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), null);
            }

            var own = SslStreamCertificateContext.Create(certificate, intermediates, offline: true);
            return new Credentials(authority, own);
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            throw new UserErrorException(
                $"{folder} has a damaged {Certificates.AuthorityFile}, {role.CertificateFile} or {role.KeyFile}, "
                + $"or the key is encrypted or not that of the file's first certificate. {Remedy}");
        }
        catch (UnauthorizedAccessException e)
        {
            throw new UserErrorException($"{e.Message} Give the files of --tls to the user that runs clusterseg.");
        }
    }

    /// <summary>Creates a certificate set if the directory is missing. Concurrent callers get the same set.</summary>
    public static Credentials LoadOrCreate(string directory, NodeRole role)
    {
        if (!Directory.Exists(directory))
        {
            var staging = $"{directory}-{Guid.NewGuid():N}";
            Certificates.Create(staging, DateTimeOffset.UtcNow.AddYears(100));
            try
            {
                Directory.Move(staging, directory);
            }
            catch (IOException) when (Directory.Exists(directory))
            {
                Directory.Delete(staging, recursive: true);
            }
        }

        return Load(directory, role);
    }

    public SslServerAuthenticationOptions AsCoordinator() => new()
    {
        ServerCertificateContext = own,
        ClientCertificateRequired = true,
        CertificateChainPolicy = Policy(authority, NodeRole.Worker),
        AllowTlsResume = false,
    };

    public SslClientAuthenticationOptions AsWorker() => new()
    {
        TargetHost = "",
        ClientCertificateContext = own,
        CertificateChainPolicy = Policy(authority, NodeRole.Coordinator),
        RemoteCertificateValidationCallback = (_, _, _, errors) => (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None,
        AllowTlsResume = false,
    };

    private static string Require(string folder, string name, NodeRole role)
    {
        var path = Path.Combine(folder, name);
        var length = FileStamp.Read(path).Length;

        // A pipe has no length, and opening one would wait for its writer.
        var fault = length is null ? "does not exist" : length == 0 ? "is empty or a pipe" : null;
        return fault is null ? path : throw new UserErrorException(
            $"{path} {fault}. A {role.Name} needs {Certificates.AuthorityFile}, {role.CertificateFile} and "
            + $"{role.KeyFile} from one run of clusterseg certs --out DIR.");
    }

    private static X509Certificate2Collection ReadAll(string path)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(path);
        return certificates;
    }

    private static string Objection(X509Chain chain, string certificatePath, string authorityPath, NodeRole role)
    {
        var now = DateTime.Now;
        var outdated = chain.ChainElements
            .Select(element => element.Certificate)
            .FirstOrDefault(link => now < link.NotBefore || now > link.NotAfter);
        return outdated is not null
            ? $"{certificatePath} depends on '{outdated.Subject}', which is valid from {outdated.NotBefore:yyyy-MM-dd} "
                + $"to {outdated.NotAfter:yyyy-MM-dd}, and this machine's date is {now:yyyy-MM-dd}. {Remedy}"
            : $"{certificatePath} is not a {role.Name}'s certificate from the authority in {authorityPath}. {Remedy} "
                + $"With an authority of your own, put its root in {Certificates.AuthorityFile}, and any intermediates "
                + $"after the certificate in {role.CertificateFile}.";
    }

    private static X509ChainPolicy Policy(X509Certificate2Collection authority, NodeRole holder)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        policy.CustomTrustStore.AddRange(authority);
        policy.ApplicationPolicy.Add(new Oid(holder.UsageOid));
        return policy;
    }
}
