using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ClusterSegmentation.Batch.Settings;

namespace ClusterSegmentation.Batch.Network;

/// <summary>An address as users write it: a name, an IPv4 address or a bracketed IPv6 address, and a port.</summary>
internal sealed record HostPort(string Host, int Port)
{
    /// <summary>Reads an option, or returns null if it is unset. Port 0 stands for any free one, so only an address to bind may have it.</summary>
    public static HostPort? Read(OptionSource source, string name, bool toBind = false)
    {
        if (source(name) is not { } text)
        {
            return null;
        }

        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(colon, 0)];
        var bracketed = host is ['[', .., ']'];
        var kind = Uri.CheckHostName(host);
        return kind != UriHostNameType.Unknown && bracketed == (kind == UriHostNameType.IPv6)
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port) && (toBind || port > 0)
            ? new HostPort(host.Trim('[', ']'), port)
            : throw OptionText.Wrong(name, text, $"HOST:PORT, such as {(toBind ? "0.0.0.0" : "node1")}:7440 or [::1]:7440");
    }

    /// <summary>Its IP addresses, IPv4 first. There are none if the name is unknown.</summary>
    public async Task<IPAddress[]> ResolveAsync(CancellationToken cancel)
    {
        try
        {
            return IPAddress.TryParse(Host, out var literal) ? [literal] : [.. (await Dns.GetHostAddressesAsync(Host, cancel)).OrderBy(address => address.AddressFamily)];
        }
        catch (SocketException)
        {
            return [];
        }
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
