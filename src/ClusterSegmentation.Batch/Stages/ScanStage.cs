using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using Piece = ClusterSegmentation.Batch.Protocol.Scanned.Types.Piece;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>
/// Reads a shard through before any work is planned. A damaged one then fails before it has contributed anything, and
/// each profile gets a hash by which a later start tells whether it changed.
/// </summary>
internal static class ScanStage
{
    public static Blob Run(Excerpt excerpt, IReadOnlyList<Blob> attachments, StageContext context)
    {
        try
        {
            var reader = new ExcerptReader(excerpt, attachments, context);
            return Parcel.Pack(Scan(reader, context.Settings.FloorsMinusInfinity));
        }
        catch (UserErrorException e)
        {
            return Parcel.Pack(new Scanned { Error = e.Message });
        }
    }

    private static Scanned Scan(ExcerptReader reader, bool floored)
    {
        var pieces = new OrderedDictionary<(string, string), Piece>();
        foreach (var (group, slice) in reader.Slices())
        {
            if (!pieces.TryGetValue((slice.Sample, slice.Chromosome), out var piece))
            {
                piece = new Piece { Sample = slice.Sample, Chromosome = slice.Chromosome, FirstGroup = group };
                pieces.Add((slice.Sample, slice.Chromosome), piece);
            }

            var rows = PointRows.Of(slice);
            piece.LastGroup = group;
            piece.Problem = piece.Problem == "" ? slice.Problem ?? "" : piece.Problem;
            piece.Hash = RowHash.Continue(piece.Hash, rows);
            piece.Rows += rows.Count;
            piece.Points += rows.CountUsable(floored);
        }

        var shard = reader.Shard;
        return new Scanned
        {
            Pieces = { pieces.Values },
            ValueKind = (int)shard.Kind,
            HasWeights = shard.HasWeights,
            DeclaresSamples = shard.DeclaresSamples,
            ZeroBased = shard.Coordinates == CoordinateBase.ZeroBased,
            Notes = { shard.Notes },
            Unplaced = shard.Unplaced,
        };
    }
}
