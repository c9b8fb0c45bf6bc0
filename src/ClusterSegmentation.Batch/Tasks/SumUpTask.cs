using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has samples described, once all their profiles are finished.</summary>
internal sealed class SumUpTask(PreparedGroup group) : WorkTask
{
    private const double SecondsPerSample = 1e-3;

    public override double Cost => group.Samples.Count * SecondsPerSample;

    public override long Bytes => 0;

    private SumUpOrder Order => new()
    {
        Samples =
        {
            group.Samples.Select(sample => new PreparedSample
            {
                Name = sample.Prepared.Name,
                Model = sample.Prepared.Model,
                Correction = sample.Prepared.Correction,
                Warnings = { sample.Prepared.Warnings },
            }),
        },
    };

    public override Blob Open() => Parcel.Pack(new Order { SumUp = Order }, Files());

    public override async Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        var tables = CheckedTables.Read(answer, [ResultTables.Samples]);
        tables.RequireSamples(group.Samples.Select(sample => sample.Prepared.Name));
        var receipt = await group.Pipeline.CommitAsync(tables, partCount: (_, _) => 0, cost: 0);
        if (group.Key is { } key)
        {
            group.Pipeline.Store.Delete(Stage.Prepare, key);
        }

        return receipt;
    }

    /// <summary>It reads no points, so the coordinator can do it.</summary>
    public override Task<TaskReceipt> GiveUpAsync(string losses) => AcceptAsync(StageRunner.SumUp(Order, Files()));

    /// <summary>The rows that earlier starts stored, then those of this one.</summary>
    private List<Blob> Files()
    {
        TableSchema[] tables = [ResultTables.Profiles, ResultTables.Segments];
        var stored =
            from bundle in @group.Samples.SelectMany(sample => sample.Work.Bundles).Distinct()
            from table in tables
            let path = @group.Pipeline.Files.PathOf(table, bundle)
            select Blob.OfFile(path, new FileInfo(path).Length);
        return [.. stored, .. group.Rows];
    }
}
