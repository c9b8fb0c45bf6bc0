using System.Text.Json.Nodes;
using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Reference;

/// <summary>What a panel was built from.</summary>
/// <param name="Normals">Every sample of the inputs.</param>
/// <param name="FailedFiles">How many inputs could not be read.</param>
internal sealed record ReferenceOutcome(IReadOnlyList<NormalOutcome> Normals, int FailedFiles);

/// <summary>Reads normals as a run reads its samples, and writes their panel.</summary>
internal sealed class ReferenceRun(IReadOnlyList<string> inputs, string path, RunSettings settings, int threads)
{
    /// <summary>
    /// Normals are read together only while they have no more rows than this, which bounds the memory.
    /// </summary>
    private const long MostRowsAtOnce = 4_000_000;

    /// <exception cref="UserErrorException">No normal is usable.</exception>
    public async Task<ReferenceOutcome> ExecuteAsync(RunProgress progress, CancellationToken cancel)
    {
        RequireReplaceable();

        // A search of the inputs may find the earlier panel, which is not a normal.
        var panelPath = InputFiles.RealPath(path);
        var files = InputFiles.Find(inputs, [], progress.Say)
            .Where(file => !file.IsParquet || InputFiles.RealPath(file.Path) != panelPath)
            .ToList();
        var optionFiles = settings.Files!.Stamps.Values.Select(stamp => stamp.Path);
        var guard = new OutputGuard(run: null, files.Select(file => file.Path).Concat(optionFiles));
        using var output = new OutputFile(path, guard);

        // Beside the panel, since a temporary folder is often held in memory.
        var scratch = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".clusterseg-{Guid.NewGuid():N}");
        Permissions.CreatePrivateDirectory(scratch);
        var state = new StateFolder(scratch);
        try
        {
            await using var host =
                await RunHost.StartAsync(new HostOptions(threads), settings, scratch, progress, cancel);
            var store = new StageStore(state, Ledger.Empty, journal: null);
            var sources = InputScanner.Hash(files, settings, earlier: null, cancel);
            await new InputScanner(store, progress).ScanAsync(sources, host.DispatchAsync, cancel);
            var inventory = new Inventory(sources, store, settings);
            inventory.Describe(settings).ToList().ForEach(progress.Say);
            inventory.RequireUsable(settings);
            List<SampleWork> normals = [.. Normals(inventory).Select(sample => new SampleWork(sample, [], settings))];
            using var regrouped = new RegroupedRows(store, scratch);
            await regrouped.GatherAsync(inventory, normals, host.DispatchAsync, cancel);
            foreach (var reason in regrouped.Failures.Values)
            {
                throw new RunHaltedException(reason);
            }

            var (panel, outcomes) = Build(
                normals, group => new SampleReading(group, inventory, regrouped), scratch, progress, cancel);
            inventory.RequireUnchanged();
            await PanelFile.WriteAsync(output.Stream, panel, Describe(outcomes));
            output.Publish();
            progress.Say(
                $"Wrote {path}: {MessageText.Count(panel.Bins.Count, "bin")}, of which "
                + $"{panel.Usual.Count(float.IsNaN):N0} masked, "
                + $"and {MessageText.Count(panel.Patterns.Count, "pattern")}.");
            return new ReferenceOutcome(outcomes, inventory.FailedFiles.Length);
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }

    private static string Describe(IEnumerable<NormalOutcome> normals) => new JsonArray(
    [
        .. normals.Select(normal => new JsonObject
        {
            ["sample"] = normal.Name,
            ["sex"] = new CorrectionRecord { Sex = normal.Sex }.SexName,
            ["noise_sd"] = normal.NoiseSd,
            ["left_out"] = normal.LeftOut,
        }),
    ]).ToJsonString();

    /// <summary>Of the inputs, or a sheet's normals if it names any. The order of the inputs must not show.</summary>
    private static List<Sample> Normals(Inventory inventory)
    {
        var named = inventory.Samples.Select(sample => sample.Normal).OfType<Sample>().Distinct().ToList();
        List<Sample> normals =
            [.. (named.Count > 0 ? named : inventory.Samples).OrderBy(sample => sample.Name, StringComparer.Ordinal)];
        return normals.Count <= PanelBuilder.MostNormals ? normals : throw new UserErrorException(
            $"There are {normals.Count:N0} normals, and a panel takes up to {PanelBuilder.MostNormals:N0}. "
            + "Give fewer.");
    }

    private void RequireReplaceable()
    {
        try
        {
            if (Directory.Exists(path) || FileStamp.Read(path).Length > 0)
            {
                PanelFile.Open(InputBytes.Of(path));
            }
        }
        catch (UserErrorException)
        {
            throw new UserErrorException($"{path} exists and is not an earlier panel. Give --out another file name.");
        }
    }

    private (Panel, IReadOnlyList<NormalOutcome>) Build(
        List<SampleWork> normals,
        Func<SampleWork[], SampleReading> read,
        string scratch,
        RunProgress progress,
        CancellationToken cancel)
    {
        var context = new StageContext(settings, WorkerSetup.ForProcess(threads), cancel);
        List<List<ProfileRecord>> Load(SampleWork[] group)
        {
            var reading = read(group);
            var task = Parcel.Open(reading.Open(PrepareOrder.Types.Goal.Measure), Order.Parser);
            var loaded = PrepareStage.Run(task.Header.Prepare, task.Attachments, context);
            reading.RequireUnchanged();
            return loaded.ConvertAll(sample => sample.Profiles);
        }

        var rows = normals.Max(work => work.Sample.Rows);
        var atOnce = (int)Math.Clamp(MostRowsAtOnce / Math.Max(1, rows), 1, normals.Count);
        var parallel =
            new ParallelOptions { MaxDegreeOfParallelism = Math.Min(threads, atOnce), CancellationToken = cancel };
        using var builder = Begin(normals, work => Load([work])[0], scratch, parallel);
        foreach (var group in normals.Index().Chunk(atOnce))
        {
            progress.Activity = $"Reading the normals: {group[0].Index:N0} of {normals.Count:N0}";
            var loaded = Load([.. group.Select(normal => normal.Item)]);
            Parallel.For(0, group.Length, parallel, i => builder.Add(group[i].Index, loaded[i], SexOf(group[i].Item)));
        }

        progress.Activity = "Comparing the normals";
        var panel = builder.Build();
        builder.Warnings.ForEach(warning => progress.Say($"warning: {warning}"));
        foreach (var normal in builder.Normals.Where(normal => normal.LeftOut is not null))
        {
            progress.Say($"warning: {MessageText.Quote(normal.Name)} is left out. {normal.LeftOut}");
        }

        return (panel ?? throw new UserErrorException("No normal is usable, so no panel is written."), builder.Normals);
    }

    /// <summary>Its own row's, or else that of a tumour whose normal it is.</summary>
    private Sex SexOf(SampleWork normal) => settings.Files!.SampleSheet?.Rows.Values
        .Where(row => row.Sample == normal.Sample.Name || row.Normal == normal.Sample.Name)
        .Max(row => (Sex?)row.Sex) ?? Sex.Unknown;

    /// <summary>The panel takes the bins of the fullest normal among those with the commonest number of rows.</summary>
    private PanelBuilder Begin(
        List<SampleWork> normals, Func<SampleWork, List<ProfileRecord>> load, string scratch, ParallelOptions parallel)
    {
        var sources = SideFiles.Open(settings.Files!.Shared, settings, parallel.CancellationToken);
        var alike = normals.CountBy(work => work.Sample.Rows).ToDictionary();
        List<string> names = normals.ConvertAll(work => work.Sample.Name);
        string? first = null;
        foreach (var model in normals.OrderByDescending(
            w => (alike[w.Sample.Rows], w.Sample.Tracks.Sum(t => t.Points))))
        {
            try
            {
                return new PanelBuilder(load(model), names, sources, scratch, parallel);
            }
            catch (ProfileException e)
            {
                first ??= $"{MessageText.Quote(model.Sample.Name)}: {e.Message}";
            }
        }

        throw new UserErrorException($"No normal is usable. {first}");
    }
}
