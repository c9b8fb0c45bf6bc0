using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Network;

/// <summary>Connects a worker to its coordinator.</summary>
internal static class Dialer
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(4);

    /// <summary>Makes one attempt. If no coordinator answers, which a later attempt may cure, there is a cause and no link.</summary>
    /// <exception cref="UserErrorException">One side refuses the other.</exception>
    public static async Task<(Link? Link, string Cause)> TryAsync(HostPort coordinator, NetworkOptions options, string node, CancellationToken cancel)
    {
        var cause = "unknown host";
        foreach (var address in await options.ResolveAsync("join", coordinator, cancel))
        {
            Socket? socket = null;
            using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            try
            {
                socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                deadline.CancelAfter(ConnectPatience);
                await socket.ConnectAsync(address, coordinator.Port, deadline.Token);

                // TCP can connect a socket to itself when it calls a free port of its own machine.
                cause = "connection refused";
                if (!socket.LocalEndPoint!.Equals(socket.RemoteEndPoint))
                {
                    deadline.CancelAfter(Greeting.Patience);
                    var tls = options.GetCredentials(NodeRole.Worker);
                    var stream = await GreetAsync(new BufferedSocket(socket), coordinator, tls, node, deadline.Token);

                    // The coordinator's socket has an owner only once it has been accepted.
                    switch (options.ChecksSocketOwner ? SocketOwner.IsPeerSameUser(socket) : true)
                    {
                        case null:
                            return (null, SocketOwner.UnknownOwnerMessage);
                        case false:
                            throw new UserErrorException(
                                $"Cannot join {coordinator}. {SocketOwner.DifferentUsersMessage}");
                    }

                    var link = new Link(node, socket, stream);
                    socket = null;
                    return (link, "");
                }
            }
            catch (Exception e) when (e is IOException or SocketException or OperationCanceledException)
            {
                cancel.ThrowIfCancellationRequested();
                cause = e is SocketException ? e.Message.ToLowerInvariant() : e is IOException ? "it hung up; its log may say why" : "no answer";
            }
            finally
            {
                socket?.Dispose();
            }
        }

        return (null, cause);
    }

    private static async Task<Stream> GreetAsync(Stream stream, HostPort coordinator, Credentials? tls, string node, CancellationToken cancel)
    {
        if (tls is not null)
        {
            var secure = new SslStream(stream);
            stream = secure;
            try
            {
                await secure.AuthenticateAsClientAsync(tls.AsWorker(), cancel);
            }
            catch (AuthenticationException)
            {
                throw new UserErrorException(
                    $"{coordinator} has no coordinator's certificate from this worker's authority, or uses no TLS. Give both --tls with files from the same clusterseg certs.");
            }
        }

        await Greeting.WriteAsync(stream, Greeting.Join + node, cancel);
        var answer = await Greeting.ReadAsync(stream, cancel);
        return answer == Greeting.Accepted ? stream
            : answer.StartsWith(Greeting.Refused, StringComparison.Ordinal) ? throw new UserErrorException($"{coordinator} refused this worker. {answer[Greeting.Refused.Length..]}")
            : throw new UserErrorException($"{coordinator} is no clusterseg coordinator. Give --join the address that follows run --listen.");
    }
}
