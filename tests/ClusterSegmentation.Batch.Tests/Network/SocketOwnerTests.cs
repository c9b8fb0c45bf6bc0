using System.Net;
using System.Net.Sockets;
using ClusterSegmentation.Batch.Network;

namespace ClusterSegmentation.Batch.Tests.Network;

public sealed class SocketOwnerTests
{
    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_ends_have_an_owner_until_one_is_closed(bool isDualStack)
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = isDualStack
            ? new Socket(SocketType.Stream, ProtocolType.Tcp)
            : new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        client.Connect(listener.LocalEndpoint);
        using var server = listener.AcceptSocket();

        Assert.True(SocketOwner.IsPeerSameUser(server));
        Assert.True(SocketOwner.IsPeerSameUser(client));

        // Linux lists a closed socket as root's, which must not pass for a root coordinator's own user.
        client.Close();
        Assert.Equal(0, server.Receive(new byte[1]));
        Assert.Null(SocketOwner.IsPeerSameUser(server));
    }
}
