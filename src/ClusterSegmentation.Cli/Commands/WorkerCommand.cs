using System.CommandLine;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Cli.Running;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class WorkerCommand : ICliCommand
{
    public IReadOnlyList<string> Examples =>
    [
        "clusterseg worker --join node1:7440 --tls certs",
        "clusterseg worker --join 127.0.0.1:7440 --workers 4 --stay",
    ];

    public Command Build()
    {
        var command = new Command("worker", "Lend this machine's cores to a run.");
        HostOptionSet.CreateForWorker().Append(LayeredOptions.ConfigOption()).ToList().ForEach(command.Add);
        command.SetAction(async (parsed, _) =>
        {
            using var signals = new StopSignals();
            var request = HostOptionSet.ReadWorker(new LayeredOptions(parsed, RunOptionSet.FileKeys));
            var setup = WorkerSetup.ForProcess(request.Host.Workers, request.Host.MemoryBytes);
            try
            {
                await new WorkerHost(request, setup with { Node = request.Host.Network.Advertise?.ToString() ?? setup.Node }, Say).RunAsync(signals.Token);
                return ExitCode.Done;
            }
            catch (Exception) when (signals.Exit is { } code)
            {
                Say("Stopped. The run goes on without this worker.");
                return code;
            }
            catch (TimeoutException e)
            {
                Say($"error: {e.Message}");
                return ExitCode.Fault;
            }
        });
        return command;
    }

    private static void Say(string message) => Console.Error.WriteLine(ProgressDisplay.Printable(message));
}
