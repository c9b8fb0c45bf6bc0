using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Tests;

/// <summary>
/// A run with no actors and its journal in memory, so that a test decides what befalls each task and event.
/// </summary>
internal sealed class InlineRun(RunRequest request) : IJournal
{
    private readonly RunManifest run = request.Continue(null);
    private readonly Lock gate = new();
    private int events;

    public Ledger Ledger { get; private set; } = Ledger.Empty;

    /// <summary>The number of the event at which a start dies, and whether that event is stored all the same.</summary>
    public (int Event, bool IsStored) Death { get; set; } = (int.MaxValue, false);

    /// <summary>With many, no sample is one task.</summary>
    public int Threads { get; set; } = 1;

    public WorkerSetup Worker { get; set; } = WorkerSetup.ForProcess(1);

    /// <summary>Says whether a task kills its workers.</summary>
    public Func<WorkTask, bool> IsFatal { get; set; } = _ => false;

    /// <summary>Sees each answer before it is accepted.</summary>
    public Func<WorkTask, Blob, Task> Intercept { get; set; } = (_, _) => Task.CompletedTask;

    /// <summary>The tasks of the latest start.</summary>
    public List<WorkTask> Tasks { get; } = [];

    public Inventory Inventory { get; private set; }

    public ProfileCounts Counts { get; private set; }

    /// <summary>Returns false if it died.</summary>
    public async Task<bool> StartAsync()
    {
        events = 0;
        Tasks.Clear();
        var state = new StateFolder(request.StateRoot);
        var progress = new RunProgress(_ => { });
        var store = new StageStore(state, Ledger, this);
        var files = request.FilesOf(run);
        await using var committer = new Committer(files, state.SpoolOf(run.RunId), this, request.BundleBytes, default);
        using var regrouped = new RegroupedRows(store, state.Root);
        try
        {
            var sources = InputScanner.Hash(request.FindFiles(_ => { }), request.Settings, run, default);
            var planner = new Planner(request, run, state, progress);
            (Inventory, var plan) = await planner.PlanAsync(
                sources, Ledger, store, source => DoAsync(source, null), default);
            await RecordAsync(plan.Revisions);
            RunRecord.Begin(request, run, Inventory, plan, progress);
            await committer.StartAsync(plan.Ledger);
            var pipeline = new SamplePipeline(
                request.Settings, Inventory, store, regrouped, files, committer, progress);
            await pipeline.RunAsync(plan.Unfinished, source => DoAsync(source, committer), default);
            await committer.FinishAsync();
            Counts = progress.Counts;
            return events <= Death.Event;
        }
        catch (TimeoutException)
        {
            return false;
        }
    }

    public Task RecordAsync(params IReadOnlyList<IMessage> happened)
    {
        lock (gate)
        {
            var number = events++;
            if (number < Death.Event || (number == Death.Event && Death.IsStored))
            {
                Ledger = happened.Aggregate(Ledger, (ledger, each) => ledger.Apply(each));
            }

            return number < Death.Event ? Task.CompletedTask : Task.FromException(new TimeoutException());
        }
    }

    public void Post(IMessage happening) => RecordAsync(happening).GetAwaiter().GetResult();

    private async Task DoAsync(TaskSource source, Committer committer)
    {
        var waiting = new Queue<Attempt>();
        Attempt Next() => waiting.Count > 0 ? waiting.Dequeue() : source(Threads) is { } drawn ? new(drawn) : null;

        while (Next() is { } attempt)
        {
            var task = attempt.Task;
            Tasks.Add(task);
            var retries = IsFatal(task) ? attempt.AfterLoss("node") : null;
            var receipt = retries switch
            {
                null => await AnswerAsync(task),
                [] => await task.GiveUpAsync("4 workers were lost"),
                _ => new TaskReceipt([]),
            };
            (retries ?? []).Concat(receipt.Next.Select(each => new Attempt(each))).ToList().ForEach(waiting.Enqueue);
            await (committer?.ShowAsync(default) ?? Task.CompletedTask);
        }
    }

    private async Task<TaskReceipt> AnswerAsync(WorkTask task)
    {
        using var answer = StageRunner.Run(task.Open(), new StageContext(request.Settings, Worker, default));
        await Intercept(task, answer);
        task.RequireInputsUnchanged();
        return await task.AcceptAsync(answer);
    }
}
