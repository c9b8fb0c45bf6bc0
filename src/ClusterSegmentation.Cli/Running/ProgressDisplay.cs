using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Cli.Running;

/// <summary>Shows a run on standard error: one line that is redrawn on a terminal, and a plain line now and then in a log.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const string EraseLine = "\r\e[K";
    private const int BarWidth = 24;

    private readonly bool terminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Lock gate = new();
    private readonly Timer timer;
    private double nextLogLine = 5;
    private bool closed;

    public ProgressDisplay()
    {
        Progress = new RunProgress(Say);
        timer = new Timer(_ => Draw(), null, 250, terminal ? 250 : 1000);
    }

    public RunProgress Progress { get; }

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            closed = true;
            Console.Error.Write(terminal ? EraseLine : "");
        }
    }

    private static string Describe(RunStatus status) =>
        $"{status.Fraction * 100:0}%  {status.Done + status.Failed:N0} of {status.Total:N0} profiles"
        + (status.Failed > 0 ? $", {status.Failed:N0} failed" : "")
        + (status.State == RunState.Paused ? ", paused"
            : !status.Workers.Any(worker => worker.Threads > 0) ? ", waiting for workers"
            : status.SecondsLeft is { } left ? $", {Amounts.Time(left)} left, {Amounts.Rate(status.PointsPerSecond)} points/s"
            : "");

    /// <summary>Names in a message are users' text, which must not steer the terminal.</summary>
    private void Say(string message)
    {
        lock (gate)
        {
            Console.Error.WriteLine((terminal ? EraseLine : "") + Printable(message));
        }
    }

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    private void Draw()
    {
        var status = Progress.Snapshot();
        var lacksWorkers = Progress.NeedsWorkers && !status.Workers.Any(worker => worker.Threads > 0);
        var text = Progress.IsPlanned ? Describe(status)
            : lacksWorkers ? $"{Progress.Activity}, waiting for workers"
            : Progress.Activity;
        lock (gate)
        {
            if (!closed && terminal)
            {
                var filled = (int)(status.Fraction * BarWidth);
                var line = Progress.IsPlanned ? $"{new string('█', filled)}{new string('░', BarWidth - filled)} {text}" : text;

                // With wrapping off, a narrow window cuts the line instead of filling up with copies of it.
                Console.Error.Write($"{EraseLine}\e[?7l{line}\e[?7h");
            }
            else if (!closed && status.SecondsElapsed >= nextLogLine)
            {
                nextLogLine = status.SecondsElapsed + Math.Clamp(status.SecondsElapsed / 4, 5, 60);
                Console.Error.WriteLine($"[{Amounts.Time(status.SecondsElapsed)}] {text}");
            }
        }
    }
}
