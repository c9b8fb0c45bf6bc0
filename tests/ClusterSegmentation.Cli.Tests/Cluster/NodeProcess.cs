using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>A long-lived process, with the time at which it wrote each line.</summary>
internal sealed class NodeProcess : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly ConcurrentQueue<(DateTime Time, string Text)> lines = [];

    public NodeProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start);
        process.OutputDataReceived += Note;
        process.ErrorDataReceived += Note;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public DateTime Started { get; } = DateTime.UtcNow;

    public int Id => process.Id;

    /// <summary>What a coordinator calls it, if it is a worker that has started.</summary>
    public string Name => Regex.Matches(Log, @"Worker (\S+) has \d").LastOrDefault()?.Groups[1].Value;

    public bool HasExited => process.HasExited;

    public string Log => string.Join('\n', lines.Select(line => $"{line.Time:HH:mm:ss.f} {line.Text}"));

    public static NodeProcess Clusterseg(params string[] arguments) => new(new ProcessStartInfo(Processes.Clusterseg, arguments));

    /// <summary>When it first wrote this text after a given time.</summary>
    public DateTime? Wrote(string text, DateTime after = default) =>
        lines.Where(line => line.Time >= after && line.Text.Contains(text)).Select(line => (DateTime?)line.Time).FirstOrDefault();

    /// <summary>Waits for the condition. Returns false if the process ends first.</summary>
    public async Task<bool> UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(100))
        {
            if (HasExited)
            {
                await EndAsync();
                return condition();
            }

            Assert.True(clock.Elapsed < Patience, $"Waited in vain. The process wrote:\n{Log}");
        }

        return true;
    }

    public async Task ExpectAsync(string text, DateTime after = default) => Assert.True(await UntilAsync(() => Wrote(text, after) is not null), $"No '{text}' in:\n{Log}");

    /// <summary>Waits until a coordinator listens, and returns the address in its join command.</summary>
    public async Task<string> GetJoinAddressAsync()
    {
        await ExpectAsync("worker --join ");
        return Regex.Match(Log, @"worker --join (\S+)").Groups[1].Value;
    }

    public Task SignalAsync(string name) => Processes.RunAsync("sh", "-c", $"kill -{name} {Id}");

    /// <summary>Signals it and its children, once setsid, which must have started it, has made their group.</summary>
    public Task SignalGroupAsync(string name) =>
        Processes.RunAsync("sh", "-c", $"until kill -{name} -{Id} || ! kill -0 {Id}; do sleep 0.05; done");

    public async Task<int> EndAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Assert.True(HasExited, $"The process did not end. It wrote:\n{Log}");
        return process.ExitCode;
    }

    public async Task ExpectExitAsync(int code) => Assert.True(await EndAsync() == code, $"Exit code {process.ExitCode} and not {code}:\n{Log}");

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    private void Note(object sender, DataReceivedEventArgs line) => lines.Enqueue((DateTime.UtcNow, line.Data ?? ""));
}
