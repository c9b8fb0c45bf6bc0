using System.Net;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Network;

/// <summary>The options that <c>run</c> and <c>worker</c> share: where a node listens, and what protects its connections.</summary>
internal sealed record NetworkOptions
{
    public HostPort? Listen { get; init; }

    /// <summary>The address by which others know this node, if not the one that it binds.</summary>
    public HostPort? Advertise { get; init; }

    public Credentials? Tls { get; init; }

    public bool Insecure { get; init; }

    /// <summary>
    /// Whether a peer is authenticated by the owner of its socket. Without <c>--tls</c> or <c>--insecure</c>, only the
    /// same user may connect.
    /// </summary>
    public bool ChecksSocketOwner => Tls is null && !Insecure && OperatingSystem.IsLinux();

    public static NetworkOptions Read(OptionSource source, NodeRole role)
    {
        var options = new NetworkOptions
        {
            Listen = HostPort.Read(source, "listen", toBind: true),
            Advertise = HostPort.Read(source, "advertise"),
            Insecure = source.Switch("insecure"),
        };
        return source("tls") is not { } folder ? options
            : options.Insecure ? throw new UserErrorException("--tls and --insecure exclude each other. Give one of them.")
            : options with { Tls = Credentials.Load(folder, role) };
    }

    /// <summary>
    /// Those of <c>--tls</c>, or null for plain TCP. A system that cannot identify a socket's owner restricts
    /// connections to the same user through that user's own certificates.
    /// </summary>
    public Credentials? GetCredentials(NodeRole role)
    {
        if (Tls is not null || Insecure || ChecksSocketOwner)
        {
            return Tls;
        }

        var userData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create);
        return Credentials.LoadOrCreate(Path.Combine(userData, "clusterseg", "certs"), role);
    }

    /// <summary>Those of an option's IP addresses that may be used. Without protection, that is loopback only.</summary>
    /// <exception cref="UserErrorException">That leaves none.</exception>
    public async Task<IPAddress[]> ResolveAsync(string option, HostPort address, CancellationToken cancel)
    {
        var found = await address.ResolveAsync(cancel);
        return Tls is not null || Insecure ? found
            : Array.FindAll(found, IPAddress.IsLoopback) is [_, ..] loopback ? loopback
            : throw new UserErrorException(
                $"--{option} {address} goes beyond loopback, where profiles would travel unprotected. " +
                "Give --tls DIR with a folder from clusterseg certs --out DIR, or --insecure on a network that you trust.");
    }
}
