using System.Buffers;
using System.IO.Compression;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// Packs columns for another process of this version: each after its length, and all compressed together.
/// </summary>
internal sealed class PackedWriter
{
    private const int QuickestLevel = 1;

    /// <summary>Pooled, since fresh memory costs more than packing does.</summary>
    private byte[] bytes = [];
    private int length;

    public void Write(int number) => MemoryMarshal.Write(Extend(sizeof(int)), number);

    public void Write(string text) => Write(text.AsSpan());

    public void Write<T>(ReadOnlySpan<T> column)
        where T : unmanaged
    {
        Write(column.Length);
        var cells = MemoryMarshal.AsBytes(column);
        cells.CopyTo(Extend(cells.Length));
    }

    /// <summary>As the gaps between starts, and the widths.</summary>
    public void WritePlaces(ReadOnlySpan<long> starts, ReadOnlySpan<long> ends)
    {
        var gaps = NewColumn(starts.Length);
        for (var i = 0; i < starts.Length; i++)
        {
            gaps[i] = starts[i] - (i > 0 ? starts[i - 1] : 0);
        }

        var widths = NewColumn(starts.Length);
        for (var i = 0; i < starts.Length; i++)
        {
            widths[i] = ends[i] - starts[i];
        }
    }

    /// <summary>As each row's number among the different names, with -1 for null, and then those names.</summary>
    public void WriteNames(ReadOnlySpan<string?> column)
    {
        var names = new OrderedDictionary<string, int>();
        var numbers = new int[column.Length];
        for (var i = 0; i < column.Length; i++)
        {
            numbers[i] = column[i] is not { } name ? -1 : names.TryAdd(name, 0) ? names.Count - 1 : names.IndexOf(name);
        }

        Write<int>(numbers);
        Write(names.Count);
        names.Keys.ToList().ForEach(Write);
    }

    /// <summary>Gives what was written, and leaves the writer empty.</summary>
    public byte[] Finish()
    {
        var buffer = ArrayPool<byte>.Shared.Rent(checked((int)ZstandardEncoder.GetMaxCompressedLength(length)));
        var windowLog2 = ZstandardCompressionOptions.DefaultWindowLog2;
        var source = bytes.AsSpan(0, length);
        var packed = ZstandardEncoder.TryCompress(source, buffer, out var size, QuickestLevel, windowLog2)
            ? buffer[..size]
            : throw new InvalidOperationException($"Zstandard failed to compress {length} bytes.");
        ArrayPool<byte>.Shared.Return(buffer);
        ArrayPool<byte>.Shared.Return(bytes);
        (bytes, length) = ([], 0);
        return packed;
    }

    /// <summary>The cells are to be filled before anything else is written.</summary>
    private Span<long> NewColumn(int cells)
    {
        Write(cells);
        return MemoryMarshal.Cast<byte, long>(Extend(checked(cells * sizeof(long))));
    }

    private Span<byte> Extend(int count)
    {
        if (count > bytes.Length - length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(checked(length + count));
            bytes.AsSpan(0, length).CopyTo(larger);
            ArrayPool<byte>.Shared.Return(bytes);
            bytes = larger;
        }

        length += count;
        return bytes.AsSpan(length - count, count);
    }
}
