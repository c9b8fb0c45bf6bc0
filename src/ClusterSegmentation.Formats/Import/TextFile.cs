using System.IO.Compression;
using System.Text;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>The one place where a user's text file is opened, decompressed and decoded.</summary>
internal sealed class TextFile : IDisposable
{
    /// <summary>Enough for a table with half a million samples.</summary>
    public const int MaxLineLength = 8_000_000;

    private const int HeadLength = 4096;

    private readonly StringBuilder line = new();

    // Without this switch, GZipStream takes a truncated file for a complete one.
    static TextFile() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    private TextFile(string path, TextReader reader) => (Path, Reader) = (path, reader);

    public string Path { get; }

    public TextReader Reader { get; }

    /// <summary>The number of the last line that <see cref="ReadLine"/> gave.</summary>
    public long LineNumber { get; private set; }

    private static ReadOnlySpan<byte> BgzipEnd => [0x1b, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    public static TextFile Open(InputBytes input, Encoding? encoding)
    {
        var (path, bytes) = input;
        try
        {
            if (bytes.Length == 0)
            {
                throw new UserErrorException(
                    $"{path}: the file is empty, or is a pipe. Give a saved file that holds points.");
            }

            var head = ReadHead(bytes, gzip: false);
            var gzip = head is [0x1f, 0x8b, ..];
            if (gzip)
            {
                RefuseCutBgzip(bytes, head);
                head = ReadHead(bytes, gzip: true);
            }

            encoding = MarkedEncoding(head) ?? encoding ?? Encoding.UTF8;
            if (ForeignFiles.Describe(head, encoding.GetString(head)) is { } foreign)
            {
                throw new UserErrorException($"{path}: this is {foreign}");
            }

            var reader = new StreamReader(
                OpenBytes(bytes, gzip), encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
            return new TextFile(path, reader);
        }
        catch (Exception e) when (Explain(path, e) is { } explained)
        {
            throw explained;
        }
    }

    /// <summary>The user's account of a failure to read a file, or null if the exception is something else.</summary>
    public static UserErrorException? Explain(string path, Exception e) => e switch
    {
        InvalidDataException => new($"{path}: this gzip file is truncated or damaged. Copy or download it again.", e),
        FileNotFoundException or DirectoryNotFoundException => new($"{path}: no such file. Check the path.", e),
        IOException or UnauthorizedAccessException =>
            new($"{path}: cannot be read ({e.Message}). Check the file and its permissions.", e),
        _ => null,
    };

    /// <summary>
    /// The next line under any convention for line ends, or null. Unlike the framework's, it bounds the memory used.
    /// </summary>
    public string? ReadLine()
    {
        line.Clear();
        try
        {
            int next;
            while ((next = Reader.Read()) is not (-1 or '\n' or '\r'))
            {
                if (line.Append((char)next).Length > MaxLineLength)
                {
                    throw Fault(
                        LineNumber + 1,
                        $"is longer than {MessageText.Count(MaxLineLength, "character")}. "
                        + "Give a table with one point a line.");
                }
            }

            if (next == '\r' && Reader.Peek() == '\n')
            {
                Reader.Read();
            }

            if (next == -1 && line.Length == 0)
            {
                return null;
            }
        }
        catch (Exception e) when (Explain(Path, e) is { } explained)
        {
            throw explained;
        }

        LineNumber++;
        return line.ToString().TrimStart('\uFEFF');
    }

    public UserErrorException Fault(long lineNumber, string what) => new($"{Path}: line {lineNumber} {what}");

    public void Dispose() => Reader.Dispose();

    private static Stream OpenBytes(Blob bytes, bool gzip)
    {
        var file = new BufferedStream(bytes.OpenRead(), 1 << 16);
        return gzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private static byte[] ReadHead(Blob bytes, bool gzip)
    {
        using var stream = OpenBytes(bytes, gzip);
        var head = new byte[HeadLength];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    /// <summary>
    /// bgzip writes whole blocks, so a file that it left unfinished is valid gzip. Only the empty last block is
    /// missing.
    /// </summary>
    private static void RefuseCutBgzip(Blob bytes, byte[] head)
    {
        if (head is [_, _, 8, 4, _, _, _, _, _, _, 6, 0, (byte)'B', (byte)'C', ..])
        {
            var end = bytes.Slice(bytes.Length - BgzipEnd.Length, BgzipEnd.Length).ToMemory().Span;
            if (!end.SequenceEqual(BgzipEnd))
            {
                throw new InvalidDataException();
            }
        }
    }

    /// <summary>The encoding that a byte-order mark, or the zero bytes of UTF-16, make certain.</summary>
    private static Encoding? MarkedEncoding(byte[] head) => head switch
    {
        [0xef, 0xbb, 0xbf, ..] => Encoding.UTF8,
        [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xff, 0xfe, ..] or [> 0, 0, > 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xfe, 0xff, ..] or [0, > 0, 0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
