using System.IO.Hashing;
using Parquet.Meta;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>A page's header may hold the CRC-32 of its stored bytes, which Parquet.Net does not check.</summary>
internal static class PageChecksums
{
    /// <summary>Whether a page of the chunk lacks the checksum that its header states.</summary>
    /// <exception cref="InvalidDataException">The pages cannot be told apart.</exception>
    public static bool AnyFails(Blob file, ColumnMetaData chunk)
    {
        using var stream = new StrictStream(file.OpenRead());
        stream.Position = ParquetFile.StartOf(new ColumnChunk { MetaData = chunk });
        for (var values = 0L; values < chunk.NumValues;)
        {
            var page = Thrift.ReadPageHeader(stream);
            if (page.Crc is null && page.Type != PageType.DICTIONARY_PAGE)
            {
                // A writer gives every data page a checksum, or none.
                return false;
            }

            if (page.CompressedPageSize < 0 || page.CompressedPageSize > file.Length - stream.Position)
            {
                throw new InvalidDataException("a page lies outside the file");
            }

            if (page.Crc is { } stated && (uint)stated != Of(file.Slice(stream.Position, page.CompressedPageSize)))
            {
                return true;
            }

            stream.Position += page.CompressedPageSize;
            values += page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
        }

        return false;
    }

    private static uint Of(Blob page)
    {
        var crc = new Crc32();
        foreach (var piece in page.Pieces())
        {
            crc.Append(piece.Span);
        }

        return crc.GetCurrentHashAsUInt32();
    }
}
