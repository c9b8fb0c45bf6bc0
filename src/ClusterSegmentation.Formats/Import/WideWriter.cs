using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Formats.Import;

/// <summary>
/// Transposes a wide table through a scratch file, so that each sample's rows lie together in the shard and a profile
/// touches few row groups. The file is a series of equal blocks: the places of some rows, then one strip of their
/// cells for each column of numbers.
/// </summary>
internal sealed class WideWriter : IPointWriter
{
    private const int BlockValues = 1 << 21;
    private const int MaxBlockRows = 1 << 16;

    private readonly ShardWriter shard;
    private readonly ScratchFile scratch;
    private readonly Place[] places;
    private readonly double[] strips;
    private readonly ExtraLayout layout;
    private long rows;

    public WideWriter(ShardWriter shard, string scratchFolder, ExtraLayout layout)
    {
        this.shard = shard;
        this.layout = layout;
        places = GC.AllocateUninitializedArray<Place>(Math.Clamp(BlockValues / layout.Cells, 1, MaxBlockRows));
        strips = GC.AllocateUninitializedArray<double>(places.Length * layout.Cells);
        scratch = new ScratchFile(scratchFolder);
    }

    public void Add(PointSink names, in Place place, ReadOnlySpan<double> cells)
    {
        if (rows > 0 && rows % places.Length == 0)
        {
            WriteBlock();
        }

        var row = (int)(rows++ % places.Length);
        places[row] = place;
        for (var column = 0; column < cells.Length; column++)
        {
            strips[(column * places.Length) + row] = cells[column];
        }
    }

    public void Finish(PointSink names)
    {
        var spilled = rows > places.Length;
        if (spilled)
        {
            WriteBlock();
        }

        foreach (var (sample, extras) in layout.CellOf.Index())
        {
            int[] columns = [sample, .. extras];
            for (var first = 0L; first < rows; first += places.Length)
            {
                if (spilled)
                {
                    ReadBlock(first / places.Length, columns);
                }

                WriteRows(names, sample, columns, (int)Math.Min(places.Length, rows - first));
            }
        }
    }

    public void Dispose() => scratch.Dispose();

    private void WriteRows(PointSink names, int sample, int[] columns, int count)
    {
        var cells = new double[columns.Length];
        for (var row = 0; row < count; row++)
        {
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = strips[(columns[i] * places.Length) + row];
            }

            ref var place = ref places[row];
            shard.Add(names.Samples[sample], names.Chromosomes[place.Chromosome], place, cells, names.ClassOf(place));
        }
    }

    private void WriteBlock()
    {
        scratch.Stream.Write(MemoryMarshal.AsBytes(places.AsSpan()));
        scratch.Stream.Write(MemoryMarshal.AsBytes(strips.AsSpan()));
    }

    private void ReadBlock(long block, int[] columns)
    {
        var rowBytes = Unsafe.SizeOf<Place>() + ((long)layout.Cells * sizeof(double));
        scratch.Stream.Position = block * places.Length * rowBytes;
        scratch.Stream.ReadExactly(MemoryMarshal.AsBytes(places.AsSpan()));
        var firstStrip = scratch.Stream.Position;
        foreach (var column in columns)
        {
            scratch.Stream.Position = firstStrip + ((long)column * places.Length * sizeof(double));
            scratch.Stream.ReadExactly(MemoryMarshal.AsBytes(strips.AsSpan(column * places.Length, places.Length)));
        }
    }
}
