using System.Text;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>Streams a FASTA file, plain or gzipped, in constant memory however long its lines are.</summary>
internal sealed class FastaReader(string path) : IDisposable
{
    private const int LongestName = 1000;

    private readonly TextFile file = TextFile.Open(InputBytes.Of(path), encoding: null);
    private readonly char[] buffer = new char[1 << 16];
    private int next;
    private int filled;

    /// <summary>Whether a file begins as FASTA does.</summary>
    public static bool Recognises(string path)
    {
        using var reader = new FastaReader(path);
        return reader.SkipSpace() && reader.buffer[reader.next] == '>';
    }

    /// <summary>Moves past what is left of this sequence, and gives the next one's name, or null at the end.</summary>
    public string? NextSequence()
    {
        while (!NextBases().IsEmpty)
        {
        }

        if (!SkipSpace())
        {
            return null;
        }

        next++;
        var title = new StringBuilder();
        for (; Fill() && buffer[next] is not ('\n' or '\r'); next++)
        {
            title.Append(buffer[next], title.Length < LongestName ? 1 : 0);
        }

        return title.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).FirstOrDefault()
            ?? throw new UserErrorException($"{path}: a sequence has no name after its '>'. Name it.");
    }

    /// <summary>
    /// The sequence's next bases as they are spelt, which last until the next call. It is empty at the sequence's end.
    /// </summary>
    public ReadOnlySpan<char> NextBases()
    {
        if (!SkipSpace())
        {
            return [];
        }

        var rest = buffer.AsSpan(next..filled);
        var length = rest.IndexOfAny("\n\r >") is >= 0 and var end ? end : rest.Length;
        next += length;
        return rest[..length];
    }

    public void Dispose() => file.Dispose();

    private bool SkipSpace()
    {
        while (Fill() && buffer[next] is <= ' ' or '\uFEFF')
        {
            next++;
        }

        return next < filled;
    }

    /// <summary>Whether there is a next character.</summary>
    private bool Fill()
    {
        if (next < filled)
        {
            return true;
        }

        try
        {
            filled = file.Reader.Read(buffer);
            next = 0;
            return filled > 0;
        }
        catch (Exception e) when (TextFile.Explain(path, e) is { } explained)
        {
            throw explained;
        }
    }
}
