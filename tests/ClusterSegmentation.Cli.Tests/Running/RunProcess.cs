using System.Diagnostics;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>A real <c>clusterseg run</c> that a test watches and disturbs.</summary>
internal sealed class RunProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;
    private readonly string folder;

    public RunProcess(string input, string folder, params string[] options)
    {
        this.folder = folder;

        // Like a script's background job, it starts with INT ignored.
        string[] shell = OperatingSystem.IsWindows() ? [] : ["sh", "-c", "trap '' INT; exec \"$@\"", "sh"];
        string[] line = [.. shell, Processes.Clusterseg, "run", input, "--out", folder, .. options];
        process = Process.Start(new ProcessStartInfo(line[0], line[1..]) { RedirectStandardOutput = true, RedirectStandardError = true });
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public bool HasExited => process.HasExited;

    public RunStatus Status
    {
        get
        {
            try
            {
                return StatusFile.Read(folder);
            }
            catch (UserErrorException)
            {
                return new RunStatus { State = RunState.Planning };
            }
        }
    }

    /// <summary>Waits for the condition, or for the process to end.</summary>
    public async Task UntilAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(Patience);
        while (!process.HasExited && !condition())
        {
            await Task.Delay(5, deadline.Token);
        }
    }

    public Task SignalAsync(string name) => Processes.RunAsync("sh", "-c", $"kill -{name} {process.Id}");

    public void Kill() => process.Kill();

    public async Task<ProcessResult> EndAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return new ProcessResult(process.ExitCode, await output, await error);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
