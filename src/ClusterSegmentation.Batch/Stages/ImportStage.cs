using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Turns a text file into a shard.</summary>
internal static class ImportStage
{
    public static Blob Run(ImportOrder order, Blob text, StageContext context)
    {
        var folder = context.Worker.ScratchFolder;
        var shard = new ScratchFile(folder);
        try
        {
            var target = new ShardTarget(shard.Stream, Path.GetFileName(order.Path), folder);
            var options = context.Settings.InputFor(order.IsAllelesOnly);
            Importer.Import(new InputBytes(order.Path, text), target, options, context.Cancel);
            return Parcel.Pack(new Imported(), shard);
        }
        catch (UserErrorException e)
        {
            shard.Dispose();
            return Parcel.Pack(new Imported { Error = e.Message });
        }
        catch
        {
            shard.Dispose();
            throw;
        }
    }
}
