using System.Buffers.Binary;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Sorts an excerpt's rows by sample, for a shard in which a sample could not be read by itself.</summary>
internal static class RegroupStage
{
    /// <summary>What precedes a row set: its length, its input's number and its first row group.</summary>
    public const int LabelBytes = 3 * sizeof(int);

    public static Blob Run(Excerpt excerpt, IReadOnlyList<Blob> attachments, StageContext context)
    {
        var slices = new ExcerptReader(excerpt, attachments, context).Slices().Select(found => found.Slice);
        var answer = new Regrouped();
        var sets = new List<Blob>();
        foreach (var sample in slices.GroupBy(slice => slice.Sample))
        {
            context.Cancel.ThrowIfCancellationRequested();
            var byChromosome = sample.GroupBy(slice => slice.Chromosome, PointRows.Of);
            var chromosomes = byChromosome.Select(rows => new RowSet.Types.Rows
            {
                Chromosome = rows.Key,
                Packed = UnsafeByteOperations.UnsafeWrap(PointRows.Join([.. rows]).Pack()),
            });
            answer.Samples.Add(sample.Key);
            sets.Add(Blob.Of(new RowSet { Sample = sample.Key, Chromosomes = { chromosomes } }.ToByteArray()));
        }

        return Parcel.Pack(answer, sets);
    }

    /// <summary>A row set after its label, which says where in the input it stood.</summary>
    public static byte[] Labelled(Blob set, int source, int firstGroup)
    {
        var bytes = new byte[LabelBytes + set.Length];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, (int)set.Length);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(sizeof(int)), source);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(2 * sizeof(int)), firstGroup);
        set.Read(0, bytes.AsSpan(LabelBytes));
        return bytes;
    }

    /// <summary>Reads a series of labelled row sets.</summary>
    public static IEnumerable<(int Source, int FirstGroup, RowSet Set)> Read(Blob series)
    {
        using var reader = new BinaryReader(series.OpenRead());
        while (reader.BaseStream.Position < series.Length)
        {
            var length = reader.ReadInt32();
            var source = reader.ReadInt32();
            var firstGroup = reader.ReadInt32();
            yield return (source, firstGroup, RowSet.Parser.ParseFrom(reader.ReadBytes(length)));
        }
    }
}
