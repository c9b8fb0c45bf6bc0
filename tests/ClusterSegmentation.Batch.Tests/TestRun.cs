using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tests;

/// <summary>Runs the folder <c>in</c> of a scratch folder, in this process and with the program's own wiring.</summary>
public abstract class TestRun : IDisposable
{
    protected TempFolder Temp { get; } = new();

    protected string Out => Temp["out"];

    protected ConcurrentQueue<string> Messages { get; } = [];

    public void Dispose()
    {
        Temp.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>From text such as <c>preset=paper segments=2</c>.</summary>
    internal static RunSettings Settings(string options)
    {
        var values = options
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => option.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        return new RunSettings(values.GetValueOrDefault);
    }

    internal RunRequest Request(string options = "") => new([Temp["in"]], Out, Settings(options), new HostOptions(2));

    internal Task<RunManifest> RunAsync(string options = "") => RunAsync(Request(options));

    internal Task<RunManifest> RunAsync(RunRequest request) =>
        BatchRun.ExecuteAsync(request, new RunProgress(Messages.Enqueue), default).WaitAsync(TimeSpan.FromMinutes(2));

    internal async Task<string> RefusalAsync(RunRequest request) =>
        (await Assert.ThrowsAsync<UserErrorException>(() => RunAsync(request))).Message;

    protected string Shard(string name, string query) => Tables.Write(Temp[$"in/{name}.parquet"], query);

    /// <summary>The tables equal those of a new folder run on the same inputs.</summary>
    protected async Task AssertUndisturbedAsync(string options = "")
    {
        var fresh = Temp[$"fresh-{Guid.NewGuid():N}"];
        await RunAsync(Request(options) with { Out = fresh });
        Tables.AssertEqual(fresh, Out);
    }
}
