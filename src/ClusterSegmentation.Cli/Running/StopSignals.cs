using System.Runtime.InteropServices;

namespace ClusterSegmentation.Cli.Running;

/// <summary>Turns INT, TERM and USR2 into a cancellation, and ends the process if that takes too long or a second signal comes.</summary>
internal sealed class StopSignals : IDisposable
{
    /// <summary>A run is safe whenever it dies, so the limit of 5 seconds can be kept by force.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(4);

    private readonly CancellationTokenSource stop = new();
    private readonly List<PosixSignalRegistration> registrations = [];
    private int received;

    public StopSignals()
    {
        HeedInterrupts();
        Register(PosixSignal.SIGINT, 2);
        Register(PosixSignal.SIGTERM, 15);
        if (!OperatingSystem.IsWindows())
        {
            var usr2 = OperatingSystem.IsLinux() ? 12 : 31;
            Register((PosixSignal)usr2, usr2);
        }
    }

    public CancellationToken Token => stop.Token;

    /// <summary>The exit code for the signal that came, or null.</summary>
    public int? Exit => received == 0 ? null : ExitCode.Interrupted(received);

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    /// <summary>A script's background job inherits an ignored INT, and the runtime then installs no handler for it.</summary>
    private static void HeedInterrupts()
    {
        const nint Default = 0, Ignored = 1;

        // Room for any platform's struct sigaction, which begins with the handler.
        var action = new nint[32];
        if (!OperatingSystem.IsWindows() && ReadAction(2, 0, action) == 0 && action[0] == Ignored)
        {
            SetHandler(2, Default);
        }
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int ReadAction(int signal, nint replacement, [Out] nint[] current);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);

    private void Register(PosixSignal signal, int number) => registrations.Add(PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = true;
        if (Interlocked.CompareExchange(ref received, number, 0) != 0)
        {
            Environment.Exit(Exit!.Value);
        }

        new Thread(ExitAfterGrace) { IsBackground = true }.Start();
        _ = stop.CancelAsync();
    }));

    private void ExitAfterGrace()
    {
        Thread.Sleep(Grace);
        Environment.Exit(Exit!.Value);
    }
}
