using System.Globalization;
using System.Text;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Cli.Tests.Running;
using Xunit.Abstractions;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>
/// FAULTS and FAULT_SEED set the number of faults and their order. The default is each kind once.
/// The workers' links are slowed, so that a small cohort lasts through several faults on any machine and costs little
/// CPU time.
/// </summary>
public sealed class FaultTests(ITestOutputHelper output) : IDisposable
{
    private const string SlowLink = "600kbit";

    private readonly TempFolder folder = new();
    private readonly Random random = new(Setting("FAULT_SEED") ?? 1);
    private readonly List<(string What, double Seconds)> delays = [];
    private ComposeCluster cluster;
    private SmallDisk disk;

    private enum Fault
    {
        KillWorker,
        KillAllWorkers,
        KillCoordinator,
        FreezeWorker,
        FreezeCoordinator,
        RestartDatabase,
        Partition,
        TerminateWorker,
        FillDisk,
    }

    private NodeProcess Coordinator => cluster.Coordinator;

    [SkippableFact]
    public async Task A_cluster_from_the_compose_file_ends_with_the_tables_of_one_process_whatever_fails()
    {
        await TestNetwork.RequireAsync();
        cluster = new ComposeCluster(Directory.CreateDirectory(folder["cohort"]).FullName);
        await using var results = await SmallDisk.MountAsync(cluster.Results);
        disk = results;
        await cluster.CreateAsync();

        StagedCohort.Write(folder["cohort"], points: 1000);
        await RunAloneAsync();
        await KillInEveryStageAsync();
        Tables.AssertEqual(folder["alone"], cluster.Results);
        Empty(cluster.Results);

        Empty(folder["cohort"]);
        Tables.Write(folder["cohort/shard.parquet"], Tables.Cohort(samples: 60, chromosomes: 22, points: 700));
        await RunAloneAsync();
        var kinds = Enum.GetValues<Fault>();
        var count = Setting("FAULTS") ?? kinds.Length;
        var faults = new Queue<Fault>(
            Enumerable.Range(0, count).SelectMany(_ => kinds.OrderBy(_ => random.Next())).Take(count));
        var runs = 0;
        for (; faults.Count > 0; runs++)
        {
            var before = faults.Count;
            await RunAsync(faults);
            Assert.True(faults.Count < before, $"The run ended before any fault:\n{Coordinator.Log}");
            Tables.AssertEqual(folder["alone"], cluster.Results);
            Assert.DoesNotContain(
                cluster.Password, cluster.Logs + string.Concat(
                    Directory.GetFiles(cluster.Results, "*", SearchOption.AllDirectories)
                        .Select(file => File.ReadAllText(file, Encoding.Latin1))));
            Empty(cluster.Results);
        }

        output.WriteLine(
            $"{count} faults in {runs} runs, each with the tables of one process.\n| Seconds | Times | Median | "
            + "Longest |\n|---|---|---|---|");
        foreach (var group in delays.GroupBy(delay => delay.What, delay => delay.Seconds).OrderBy(group => group.Key))
        {
            output.WriteLine(
                $"| {group.Key} | {group.Count()} | {group.Order().ElementAt(group.Count() / 2):F1} | {group.Max():F1} "
                + "|");
        }
    }

    public void Dispose()
    {
        cluster?.Dispose();
        folder.Dispose();
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    private static Task EachAsync(Func<int, Task> action, int[] hosts = null) =>
        Task.WhenAll((hosts ?? ComposeCluster.WorkerHosts).Select(action));

    private static void Empty(string path)
    {
        Array.ForEach(Directory.GetFiles(path), File.Delete);
        Array.ForEach(Directory.GetDirectories(path), inner => Directory.Delete(inner, recursive: true));
    }

    private async Task RunAloneAsync()
    {
        string[] line = ["run", folder["cohort"], "--out", folder["alone"], "--workers", "1", "--restart"];
        Directory.CreateDirectory(folder["alone"]);
        Assert.Equal(0, (await Processes.ClustersegAsync(line)).ExitCode);
    }

    /// <summary>In each stage the coordinator and a worker are killed.</summary>
    private async Task KillInEveryStageAsync()
    {
        await EachAsync(host => cluster.Network.LimitAsync(host, "2mbit"));
        Array.ForEach(ComposeCluster.WorkerHosts, cluster.StartWorker);
        cluster.StartCoordinator();
        foreach (var mark in StagedCohort.Marks)
        {
            Assert.True(await Coordinator.UntilAsync(() => StagedCohort.Shows(cluster.Results, mark)), Coordinator.Log);
            var host = ComposeCluster.WorkerHosts[random.Next(ComposeCluster.WorkerHosts.Length)];
            await Task.WhenAll(KillAsync(cluster.Workers[host]), KillAsync(Coordinator));
            output.WriteLine($"{DateTime.UtcNow:HH:mm:ss.f} Killed at {mark.Folder}");
            cluster.StartWorker(host);
            cluster.StartCoordinator();
        }

        await Coordinator.ExpectExitAsync(0);
        await EachAsync(host => KillAsync(cluster.Workers[host]));
    }

    /// <summary>One run of the cohort, with as many of the faults as it lasts for.</summary>
    private async Task RunAsync(Queue<Fault> faults)
    {
        // The coordinator scans the cohort itself, before any worker is there. On a slow link that would take a minute.
        await EachAsync(host => cluster.Network.LimitAsync(host, SlowLink));
        cluster.StartCoordinator();
        Assert.True(await Coordinator.UntilAsync(() => cluster.Status.State == RunState.Running), Coordinator.Log);
        Array.ForEach(ComposeCluster.WorkerHosts, cluster.StartWorker);
        var together = await AllAtWorkAsync();
        Assert.True(together, Coordinator.Log);
        Assert.Equal((0, 0), (await cluster.CheckHealthAsync(0), await cluster.CheckHealthAsync(1)));
        while (together && cluster.Status is { } status && status.Waiting > status.Total / 8
            && faults.TryDequeue(out var fault))
        {
            await Task.Delay(random.Next(1000));
            output.WriteLine($"{DateTime.UtcNow:HH:mm:ss.f} {fault} at {status.Done} of {status.Total}");
            await StrikeAsync(fault, ComposeCluster.WorkerHosts[random.Next(ComposeCluster.WorkerHosts.Length)]);
            together = await AllAtWorkAsync();
        }

        await EachAsync(host => cluster.Network.LimitAsync(host, "1gbit"));
        await Coordinator.ExpectExitAsync(0);

        // A worker that was away when the run ended cannot know of it.
        await EachAsync(host => together ? cluster.Workers[host].ExpectExitAsync(0) : KillAsync(cluster.Workers[host]));
    }

    /// <summary>Waits until every worker has a task and the run has moved on. Returns false if it ends first.</summary>
    private async Task<bool> AllAtWorkAsync()
    {
        var (since, done) = (DateTimeOffset.UtcNow, cluster.Status.Done);
        return await Coordinator.UntilAsync(() => cluster.Status is { State: RunState.Running } status && status.Updated > since && status.Done > done
            && cluster.Workers.Values.All(
                worker => status.Workers.Any(listed => listed.Name == worker.Name && listed.Running > 0)));
    }

    private async Task StrikeAsync(Fault fault, int host)
    {
        var (worker, struck) = (cluster.Workers[host], DateTime.UtcNow);
        switch (fault)
        {
            case Fault.KillWorker:
                await KillAsync(worker);
                await TakeOverAsync("SIGKILL of a worker, until its task runs elsewhere", worker, struck);
                cluster.StartWorker(host);
                break;
            case Fault.TerminateWorker:
                await worker.SignalAsync("TERM");
                await worker.ExpectExitAsync(143);
                await TakeOverAsync("SIGTERM of a worker, until its task runs elsewhere", worker, struck);
                cluster.StartWorker(host);
                break;
            case Fault.KillAllWorkers:
                await EachAsync(each => KillAsync(cluster.Workers[each]));
                Array.ForEach(ComposeCluster.WorkerHosts, cluster.StartWorker);
                break;
            case Fault.KillCoordinator:
                await KillAsync(Coordinator);
                await Task.Delay(random.Next(3000));
                cluster.StartCoordinator();
                await TimeAsync(
                    "Restart of the coordinator, until all workers are back",
                    Coordinator.Started,
                    [.. cluster.Workers.Values.Select(each => $"{each.Name} joined")]);
                break;
            case Fault.FreezeWorker:
                await worker.SignalGroupAsync("STOP");
                await TakeOverAsync("SIGSTOP of a worker, until its task runs elsewhere", worker, struck);
                await worker.SignalGroupAsync("CONT");
                break;
            case Fault.FreezeCoordinator:
                // Workers sit out the shorter pauses and give up on the longer ones.
                await Coordinator.SignalGroupAsync("STOP");
                await Task.Delay(random.Next(5_000, 15_000));
                await Coordinator.SignalGroupAsync("CONT");
                break;
            case Fault.RestartDatabase:
                await cluster.StopDatabaseAsync();
                Assert.True(
                    await Coordinator.UntilAsync(() => cluster.Status.State == RunState.Paused), Coordinator.Log);
                await Task.Delay(random.Next(3000));
                await cluster.StartDatabaseAsync();
                break;
            case Fault.FillDisk:
                disk.Fill();
                await Coordinator.ExpectAsync("The disk is full", struck);
                await Coordinator.ExpectAsync("ended with exit code 1", struck);
                disk.Free();
                break;
            case Fault.Partition:
                int[] cut = random.Next(2) == 0 ? [host] : ComposeCluster.WorkerHosts;
                await EachAsync(cluster.Network.CutAsync, cut);
                await TimeAsync(
                    "Partition, until the coordinator takes the tasks back",
                    struck,
                    [.. cut.Select(each => $"Lost worker {cluster.Workers[each].Name} ")]);
                await Task.Delay(random.Next(3000));
                await EachAsync(cluster.Network.HealAsync, cut);
                break;
        }
    }

    private static async Task KillAsync(NodeProcess process)
    {
        if (!process.HasExited)
        {
            await process.SignalGroupAsync("KILL");
        }

        await process.EndAsync();
    }

    private async Task TakeOverAsync(string what, NodeProcess worker, DateTime struck)
    {
        // It may have been between two tasks.
        await Coordinator.UntilAsync(() => (Coordinator.Wrote($"Lost worker {worker.Name} ", struck) ?? Coordinator.Wrote($"Worker {worker.Name} left", struck)) is not null);
        if (Coordinator.Wrote($"{worker.Name} with 0 tasks", struck) is null
            && Coordinator.Wrote($"{worker.Name} left and handed back 0 tasks", struck) is null)
        {
            await TimeAsync(what, struck, $"tasks of worker {worker.Name} are running again");
        }
    }

    /// <summary>
    /// Waits for these lines from the coordinator, and notes how long they took. The figures are reported and not
    /// asserted, since they depend on the machine's load.
    /// </summary>
    private async Task TimeAsync(string what, DateTime from, params string[] lines)
    {
        if (await Coordinator.UntilAsync(() => lines.All(line => Coordinator.Wrote(line, from) is not null)))
        {
            delays.Add((what, (lines.Max(line => Coordinator.Wrote(line, from).Value) - from).TotalSeconds));
        }
    }
}
