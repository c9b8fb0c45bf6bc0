using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Network;

/// <summary>One side of a connection. Its certificate is good for that side only, so a worker's key cannot pose as the coordinator.</summary>
internal sealed record NodeRole(string Name, string UsageOid)
{
    public static readonly NodeRole Coordinator = new("coordinator", "1.3.6.1.5.5.7.3.1");
    public static readonly NodeRole Worker = new("worker", "1.3.6.1.5.5.7.3.2");

    public string CertificateFile => $"{Name}.crt";

    public string KeyFile => $"{Name}.key";
}

/// <summary>Makes a private authority and the certificates of a cluster, as PEM files.</summary>
internal static class Certificates
{
    public const string AuthorityFile = "ca.crt";

    private static readonly NodeRole[] Roles = [NodeRole.Coordinator, NodeRole.Worker];

    /// <summary>Returns false, and changes nothing, if the folder has a usable set already.</summary>
    /// <exception cref="UserErrorException">It has a part of a set, or one that no longer works.</exception>
    public static bool Create(string folder, DateTimeOffset expires)
    {
        if (File.Exists(folder))
        {
            throw new UserErrorException($"{folder} is a file. --out must name a folder.");
        }

        if (Roles.SelectMany(role => new[] { role.CertificateFile, role.KeyFile }).Append(AuthorityFile).Any(name => Path.Exists(Path.Combine(folder, name))))
        {
            try
            {
                Array.ForEach(Roles, role => Credentials.Load(folder, role));
                return false;
            }
            catch (UserErrorException e)
            {
                throw new UserErrorException($"{folder} holds certificates already, which are never overwritten. {e.Message}");
            }
        }

        Directory.CreateDirectory(folder);

        // The margin is for machines whose clocks run behind.
        var starts = DateTimeOffset.UtcNow.AddDays(-1);

        // The authority's key is never stored, so nobody can issue another certificate.
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = Request($"authority {RandomNumberGenerator.GetHexString(8)}", authorityKey, isAuthority: true).CreateSelfSigned(starts, expires);
        foreach (var role in Roles)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = Request(role.Name, key, isAuthority: false);
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(role.UsageOid)], critical: false));
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, includeKeyIdentifier: true, includeIssuerAndSerial: false));
            using var certificate = request.Create(authority, starts, expires, RandomNumberGenerator.GetBytes(16));
            Write(Path.Combine(folder, role.KeyFile), key.ExportPkcs8PrivateKeyPem(), secret: true);
            Write(Path.Combine(folder, role.CertificateFile), certificate.ExportCertificatePem(), secret: false);
        }

        Write(Path.Combine(folder, AuthorityFile), authority.ExportCertificatePem(), secret: false);
        return true;
    }

    private static CertificateRequest Request(string name, ECDsa key, bool isAuthority)
    {
        var request = new CertificateRequest($"CN=clusterseg {name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, hasPathLengthConstraint: isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static void Write(string path, string pem, bool secret)
    {
        var options = Permissions.CreateWriteOptions(FileMode.CreateNew, secret ? Permissions.PrivateFile : null);
        using var file = new FileStream(path, options);
        file.Write(Encoding.ASCII.GetBytes(pem + "\n"));
        file.Flush(flushToDisk: true);
    }
}
