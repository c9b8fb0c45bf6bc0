using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Network;

/// <summary>A node's port. It answers health checks, and passes on a worker's connection only once that has proved itself.</summary>
internal sealed class Listener : IDisposable
{
    private const byte TlsHandshake = 0x16;

    /// <summary>Strangers who connect and say nothing must not use up the file handles that the run needs.</summary>
    private const int MostStrangers = 512;

    private const int MostComplaints = 100;

    private readonly Socket socket;
    private readonly Credentials? tls;
    private readonly bool checksSocketOwner;
    private readonly Action<string> say;
    private readonly ConcurrentDictionary<string, bool> complaints = [];
    private int strangers;
    private volatile bool closed;

    private Listener(Socket socket, NetworkOptions options, Action<string> say)
    {
        this.socket = socket;
        this.say = say;
        tls = options.GetCredentials(NodeRole.Coordinator);
        checksSocketOwner = options.ChecksSocketOwner;
    }

    public IPEndPoint Bound => (IPEndPoint)socket.LocalEndPoint!;

    /// <exception cref="UserErrorException">The address is not allowed, not this machine's, or taken.</exception>
    public static async Task<Listener> BindAsync(HostPort listen, NetworkOptions options, Action<string> say, CancellationToken cancel)
    {
        var address = (await options.ResolveAsync("listen", listen, cancel)).FirstOrDefault()
            ?? throw new UserErrorException($"--listen {listen} names an unknown host. Give an address of this machine, or 0.0.0.0 for all of them.");
        Socket? socket = null;
        try
        {
            socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(new IPEndPoint(address, listen.Port));
            socket.Listen();
            return new Listener(socket, options, say);
        }
        catch (SocketException e)
        {
            socket?.Dispose();
            throw new UserErrorException($"Cannot listen on {listen}: {e.Message}. " + (e.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied
                ? "Give --listen another port."
                : "Give --listen an address of this machine or 0.0.0.0, and --advertise the one that others use."));
        }
    }

    /// <param name="admit">Takes the connections of workers. It is null on a node that is no coordinator.</param>
    public void Start(Action<Link>? admit) => _ = Task.Run(async () =>
    {
        while (!closed)
        {
            try
            {
                _ = ReceiveAsync(await socket.AcceptAsync(), admit);
            }
            catch (Exception e) when (e is SocketException or ObjectDisposedException)
            {
                await Task.Delay(100);
            }
        }
    });

    public void Dispose()
    {
        closed = true;
        socket.Dispose();
    }

    private async Task ReceiveAsync(Socket caller, Action<Link>? admit)
    {
        Stream? stream = null;
        IPAddress? from = null;
        using var deadline = new CancellationTokenSource(Greeting.Patience);
        try
        {
            var first = new byte[1];
            if (Interlocked.Increment(ref strangers) > MostStrangers || await caller.ReceiveAsync(first, SocketFlags.Peek, deadline.Token) == 0)
            {
                return;
            }

            (from, caller.NoDelay) = (((IPEndPoint)caller.RemoteEndPoint!).Address, true);
            stream = new BufferedSocket(caller);
            if (first[0] == TlsHandshake && tls is not null)
            {
                var secure = new SslStream(stream);
                stream = secure;
                await secure.AuthenticateAsServerAsync(tls.AsCoordinator(), deadline.Token);
            }

            if (first[0] == TlsHandshake && tls is null)
            {
                await RefuseAsync(stream, from, "The worker has --tls and the coordinator has not.", deadline.Token);
            }
            else if (await GreetAsync(caller, stream, from, admit is not null, deadline.Token) is { } node)
            {
                admit!(new Link(node, caller, stream));
                (caller, stream) = (null!, null);
            }
        }
        catch (AuthenticationException)
        {
            Complain(from, "It has no worker's certificate from this run's authority.");
        }
        catch (Exception e) when (e is IOException or SocketException or OperationCanceledException)
        {
            // The caller gave up or went silent. A real worker calls again.
        }
        finally
        {
            Interlocked.Decrement(ref strangers);
            stream?.Dispose();
            caller?.Dispose();
        }
    }

    /// <summary>Returns the node's name if it is a worker that may come in.</summary>
    private async Task<string?> GreetAsync(
        Socket caller, Stream stream, IPAddress from, bool isCoordinator, CancellationToken cancel)
    {
        var line = await Greeting.ReadAsync(stream, cancel);
        var node = line.StartsWith(Greeting.Join, StringComparison.Ordinal) ? line[Greeting.Join.Length..] : null;
        var objection = line == Greeting.Health ? null
            : node is null || !NodeAddress.IsWorker(node) ? "It is no clusterseg worker."
            : !isCoordinator ? "This port is a worker's. Give --join the address that follows run --listen."
            : tls is not null && stream is not SslStream ? "The coordinator needs TLS. Give the worker --tls DIR with the coordinator's certificates."
            : checksSocketOwner && !IsSameUser(caller, from) ? SocketOwner.DifferentUsersMessage
            : null;
        if (objection is not null)
        {
            await RefuseAsync(stream, from, objection, cancel);
            return null;
        }

        await Greeting.WriteAsync(stream, Greeting.Accepted, cancel);
        return node;
    }

    /// <exception cref="IOException">The user is unknown. A refusal would be final, so the worker retries.</exception>
    private bool IsSameUser(Socket caller, IPAddress from)
    {
        if (SocketOwner.IsPeerSameUser(caller) is { } isSameUser)
        {
            return isSameUser;
        }

        Complain(from, $"{SocketOwner.UnknownOwnerMessage}.");
        throw new IOException(SocketOwner.UnknownOwnerMessage);
    }

    private async Task RefuseAsync(Stream stream, IPAddress from, string reason, CancellationToken cancel)
    {
        Complain(from, reason);
        await Greeting.WriteAsync(stream, Greeting.Refused + reason, cancel);

        // Closing with bytes unread would reset the connection, and the reason could be lost.
        await stream.ReadAtLeastAsync(new byte[4096], 4096, throwOnEndOfStream: false, cancel);
    }

    private void Complain(IPAddress? from, string reason)
    {
        var message = $"Refused a connection from {from}. {reason}";
        if (complaints.Count < MostComplaints && complaints.TryAdd(message, true))
        {
            say(message);
        }
    }
}
