using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// Reads and writes Parquet's footers and page headers without their pages. Parquet.Net has public types for them but
/// keeps its codec internal, so the codec is reached through accessors, which the tests of splicing exercise.
/// </summary>
internal static class Thrift
{
    private const string Reader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";
    private const string Writer = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    /// <summary>The footer's length, and the magic number again.</summary>
    private const int TailBytes = 8;

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    /// <summary>Where a file's pages end.</summary>
    public static long FooterStart(Blob file)
    {
        var tail = file.Slice(file.Length - TailBytes, TailBytes).ToMemory().Span;
        return tail.EndsWith(Magic)
            ? file.Length - TailBytes - BinaryPrimitives.ReadInt32LittleEndian(tail)
            : throw new InvalidDataException("it does not end as Parquet does");
    }

    public static FileMetaData ReadFooter(Blob file)
    {
        var start = FooterStart(file);
        var footer = file.Slice(start, file.Length - TailBytes - start).ToMemory();
        using var stream = new StrictStream(new ReadOnlyMemoryStream(footer));
        try
        {
            return ReadFooter(null, NewReader(stream));
        }
        catch (Exception e)
        {
            // The library throws many kinds of exception at what is not Parquet.
            throw new InvalidDataException("its footer cannot be read", e);
        }
    }

    /// <summary>Everything that follows a file's pages.</summary>
    public static Blob WriteFooter(FileMetaData footer)
    {
        var stream = new MemoryStream();
        Write(footer, NewWriter(stream));
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, (int)stream.Length);
        stream.Write(length);
        stream.Write(Magic);
        return Blob.Of(stream.GetBuffer().AsMemory(0, (int)stream.Length));
    }

    public static PageHeader ReadPageHeader(Stream stream)
    {
        try
        {
            return ReadPageHeader(null, NewReader(stream));
        }
        catch (Exception e)
        {
            throw new InvalidDataException("a page's header cannot be read", e);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Reader)]
    private static extern object NewReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Writer)]
    private static extern object NewWriter(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadFooter(FileMetaData? type, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern PageHeader ReadPageHeader(PageHeader? type, [UnsafeAccessorType(Reader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void Write(FileMetaData footer, [UnsafeAccessorType(Writer)] object writer);
}
