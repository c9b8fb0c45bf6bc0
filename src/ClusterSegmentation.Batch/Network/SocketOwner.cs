using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Batch.Network;

/// <summary>Identifies the user at the other end of a loopback connection, from Linux's TCP socket tables.</summary>
internal static class SocketOwner
{
    public const string DifferentUsersMessage =
        "The worker and the coordinator run as different users. Give both --tls DIR, or both --insecure.";

    public const string UnknownOwnerMessage =
        "/proc/self/net/tcp does not list the peer's user. If this persists, give both --tls DIR, or both --insecure";

    private const string Established = "01";

    /// <summary>The second is absent where IPv6 is disabled.</summary>
    private static readonly string[] TablePaths = ["/proc/self/net/tcp", "/proc/self/net/tcp6"];

    /// <summary>
    /// Whether both ends of the connection have the same user id. Null if an end is not listed: the peer has closed its
    /// socket, or the table changed while it was read.
    /// </summary>
    public static bool? IsPeerSameUser(Socket socket)
    {
        var (local, remote) = (MapToIPv6(socket.LocalEndPoint!), MapToIPv6(socket.RemoteEndPoint!));
        var connections = TablePaths.Where(File.Exists).SelectMany(ReadConnections).ToList();
        string? FindUserId(IPEndPoint from, IPEndPoint to) =>
            connections.Find(connection => connection.Local.Equals(from) && connection.Remote.Equals(to))?.UserId;

        var (localUserId, peerUserId) = (FindUserId(local, remote), FindUserId(remote, local));
        return localUserId is null || peerUserId is null ? null : localUserId == peerUserId;
    }

    /// <summary>A socket that no process holds has inode 0, and its user id reads as root's.</summary>
    private static IEnumerable<Connection> ReadConnections(string tablePath)
    {
        foreach (var line in File.ReadLines(tablePath))
        {
            if (line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                is [_, var local, var remote, Established, _, _, _, var userId, _, not "0", ..])
            {
                yield return new Connection(ParseEndPoint(local), ParseEndPoint(remote), userId);
            }
        }
    }

    /// <summary>Parses ADDRESS:PORT in hexadecimal. The address consists of 32-bit words in host byte order.</summary>
    private static IPEndPoint ParseEndPoint(string text)
    {
        static uint ParseHex(char[] digits) => uint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

        var parts = text.Split(':');
        uint[] words = [.. parts[0].Chunk(8).Select(ParseHex)];
        var address = new IPAddress(MemoryMarshal.AsBytes(words.AsSpan()));
        return MapToIPv6(new IPEndPoint(address, (int)ParseHex([.. parts[1]])));
    }

    /// <summary>A dual-stack socket lists an IPv4 address in its IPv6 form.</summary>
    private static IPEndPoint MapToIPv6(EndPoint endPoint) =>
        new(((IPEndPoint)endPoint).Address.MapToIPv6(), ((IPEndPoint)endPoint).Port);

    private sealed record Connection(IPEndPoint Local, IPEndPoint Remote, string UserId);
}
