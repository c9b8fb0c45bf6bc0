using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Has workers do a source's tasks, and completes when they and all that follow from them are done.</summary>
internal delegate Task Dispatching(TaskSource source);

/// <summary>Takes each input through hashing, importing and scanning, as far as no earlier start has.</summary>
internal sealed class InputScanner(StageStore store, RunProgress progress)
{
    /// <summary>Hashes the files, which is the one pass over their bytes that the coordinator makes itself.</summary>
    /// <exception cref="UserErrorException">An input of the earlier run is missing.</exception>
    public static Source[] Hash(
        IReadOnlyList<InputFile> files, RunSettings settings, RunManifest? earlier, CancellationToken cancel)
    {
        var indexes = new ShardIndexCache();
        Source[] sources =
            [.. files.Select(
                (file, number) => new Source(number, file, settings.InputFor(file.IsAllelesOnly), indexes))];
        ForEach(sources, source => source.Hash(cancel), cancel);
        if (earlier is null)
        {
            return sources;
        }

        RequireInputsOf(earlier, sources);
        var inherited = OlderResults.InputsOf(earlier).Select(input => input.Sha256).ToHashSet();
        Array.ForEach(sources, source => source.IsInherited = inherited.Contains(source.Sha256));
        return sources;
    }

    public async Task ScanAsync(Source[] sources, Dispatching dispatch, CancellationToken cancel)
    {
        var tasks = new IReadOnlyList<WorkTask>[sources.Length];
        ForEach(sources, source => tasks[source.Number] = Advance(source), cancel);
        var waiting = new Queue<WorkTask>(tasks.SelectMany(ofSource => ofSource));
        var total = waiting.Count;
        await dispatch(_ =>
        {
            progress.Activity = $"Reading the inputs: {total - waiting.Count:N0} of {total:N0}";
            return waiting.TryDequeue(out var task) ? task : null;
        });
    }

    /// <summary>What the workers can do next for an input. Its first unit decides how the others count bases.</summary>
    public IReadOnlyList<WorkTask> Advance(Source source)
    {
        if (source.Error is null && source.Shard is null)
        {
            if ((source.IsParquet ? source.Bytes : store.Find(Stage.Import, source.Key)) is not { } shard)
            {
                return [new ImportTask(source, store, this)];
            }

            try
            {
                source.Open(shard);
            }
            catch (UserErrorException e)
            {
                source.Fail(e.Message);
            }
        }

        if (source.Error is not null)
        {
            return [];
        }

        if (store.Find(Stage.Scan, source.Units[0].Key) is not { } first)
        {
            return [new ScanTask(source.Units[0], store, this)];
        }

        source.ZeroBased = Parcel.Open(first, Scanned.Parser).Header.ZeroBased;
        var unscanned = source.Units.Where(unit => store.Find(Stage.Scan, unit.Key) is null);
        return [.. unscanned.Select(unit => new ScanTask(unit, store, this))];
    }

    private static void ForEach(Source[] sources, Action<Source> action, CancellationToken cancel)
    {
        if (sources is [var only])
        {
            action(only);
            return;
        }

        var threads = Math.Min(Environment.ProcessorCount, 8);
        Parallel.ForEach(
            sources, new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancel }, action);
    }

    /// <summary>
    /// A file that has only moved is known by its hash. One that never contributed may go, and so may a tool's
    /// companion file, which a search now leaves out.
    /// </summary>
    private static void RequireInputsOf(RunManifest earlier, Source[] sources)
    {
        const int MostNamed = 10;
        var present = sources
            .SelectMany(source => (string[])[source.Path, source.Sha256])
            .Concat(earlier.FailedFiles.Select(file => file.Path))
            .Concat(Companions.Among(earlier.Inputs.Select(i => i.Path).Union(sources.Select(s => s.Path))).Keys)
            .ToHashSet();
        var missing = earlier.Inputs
            .Where(input => !present.Contains(input.Path) && !present.Contains(input.Sha256))
            .ToList();
        if (missing.Count > 0)
        {
            var names = string.Join(", ", missing.Take(MostNamed).Select(input => input.Path))
                + (missing.Count > MostNamed ? $" and {missing.Count - MostNamed:N0} more" : "");
            throw new UserErrorException(
                $"This run was started with input that is now missing: {names}. "
                + "Give it again, or use --restart to discard the earlier results.");
        }
    }
}
