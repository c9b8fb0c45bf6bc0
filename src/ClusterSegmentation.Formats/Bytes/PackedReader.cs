using System.IO.Compression;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>Reads what a <see cref="PackedWriter"/> wrote, in the same order.</summary>
internal sealed class PackedReader
{
    private readonly byte[] bytes;
    private int offset;

    public PackedReader(ReadOnlySpan<byte> packed)
    {
        var hasLength = ZstandardDecoder.TryGetMaxDecompressedLength(packed, out var length);
        bytes = GC.AllocateUninitializedArray<byte>(checked((int)length));
        if (!hasLength || !ZstandardDecoder.TryDecompress(packed, bytes, out _))
        {
            throw new InvalidDataException("its packed columns are not a valid Zstandard frame");
        }
    }

    public int ReadNumber() => Take<int>(1)[0];

    public string ReadText() => new(Read<char>());

    public T[] Read<T>()
        where T : unmanaged => Take<T>(ReadNumber());

    public (long[] Starts, long[] Ends) ReadPlaces()
    {
        var starts = Read<long>();
        var ends = Read<long>();
        for (var i = 0; i < starts.Length; i++)
        {
            starts[i] += i > 0 ? starts[i - 1] : 0;
            ends[i] += starts[i];
        }

        return (starts, ends);
    }

    public string?[] ReadNames()
    {
        var numbers = Read<int>();
        string[] names = [.. Enumerable.Range(0, ReadNumber()).Select(_ => ReadText())];
        return Array.ConvertAll(numbers, number => number < 0 ? null : names[number]);
    }

    private T[] Take<T>(int count)
        where T : unmanaged
    {
        var column = GC.AllocateUninitializedArray<T>(count);
        var target = MemoryMarshal.AsBytes(column.AsSpan());
        bytes.AsSpan(offset, target.Length).CopyTo(target);
        offset += target.Length;
        return column;
    }
}
