using System.Security.Cryptography;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>
/// The row groups of an input from <paramref name="First"/> up to, but not including, <paramref name="End"/>.
/// </summary>
internal sealed record GroupRange(Source Source, int First, int End);

/// <summary>Row groups that are scanned as one task, with the key of their answers.</summary>
internal sealed record ScanUnit(GroupRange Groups, long Rows, string Key);

/// <summary>An input file, and the shard through which it is read: itself, or its import.</summary>
internal sealed class Source(int number, InputFile file, InputOptions options, ShardIndexCache indexes)
{
    /// <summary>About a tenth of a second of decoding.</summary>
    private const long UnitRows = 2_000_000;

    private readonly Lock gate = new();
    private FileStamp stamp = new(file.Path, Length: null, LastWriteTime: default);
    private int failedGroup = int.MaxValue;

    public int Number => number;

    public string Path => file.Path;

    public bool IsParquet => file.IsParquet;

    public bool IsAllelesOnly => file.IsAllelesOnly;

    public string Sha256 { get; private set; } = "";

    /// <summary>Names everything that is kept for this content, read under this name with these options.</summary>
    public string Key { get; private set; } = "";

    /// <summary>The file as the user gave it.</summary>
    public Blob Bytes => Blob.OfFile(Path, stamp.Length ?? 0);

    public InputBytes? Shard { get; private set; }

    /// <summary>There is at least one, once there is a shard.</summary>
    public IReadOnlyList<ScanUnit> Units { get; private set; } = [];

    public long LargestGroup { get; private set; }

    /// <summary>Known once the first unit has been scanned.</summary>
    public bool? ZeroBased { get; set; }

    /// <summary>Whether its rows are sorted by sample before they are read.</summary>
    public bool IsRegrouped { get; set; }

    /// <summary>Whether an earlier release read it into this run, with the same content.</summary>
    public bool IsInherited { get; set; }

    /// <summary>Why the file cannot be used, or null.</summary>
    public string? Error { get; private set; }

    public IReadOnlyList<string> Notes { get; set; } = [];

    /// <summary>The notes that say more than what was detected. An import's first note is its description.</summary>
    public IEnumerable<string> Warnings =>
        IsParquet ? Notes.Where(note => note.StartsWith("skipped", StringComparison.Ordinal)) : Notes.Skip(1);

    public InputRecord Record => new(Path, Bytes.Length, Sha256, IsParquet ? "parquet" : "text")
    {
        Notes = Notes,
        Inherited = IsInherited,
    };

    public void Hash(CancellationToken cancel)
    {
        try
        {
            stamp = FileStamp.Read(Path);
            if (stamp.Length is null)
            {
                throw new FileNotFoundException("It does not exist.");
            }

            // A pipe has no length, so it is never opened. The importer names it for what it is.
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            foreach (var piece in Bytes.Pieces())
            {
                cancel.ThrowIfCancellationRequested();
                hash.AppendData(piece.Span);
            }

            Sha256 = Convert.ToHexStringLower(hash.GetCurrentHash());
            Key = StageStore.KeyOf(Path, Sha256, options.Fingerprint, $"{Importer.Version}");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            Fail(
                $"{Path} cannot be read ({e.Message.TrimEnd('.')}). "
                + "Check that it is an ordinary file that you may read.");
        }
    }

    /// <summary>Reads the shard's footer, and cuts it into units.</summary>
    /// <exception cref="Formats.UserErrorException">It is damaged, or has other columns than a shard's.</exception>
    public void Open(Blob shard)
    {
        Shard = new InputBytes(Path, shard);
        var index = indexes.Get(Shard, options);
        var units = new List<ScanUnit>();
        for (var first = 0; first < index.GroupCount || units.Count == 0; first = units[^1].Groups.End)
        {
            var end = first;
            var rows = 0L;
            for (; end < index.GroupCount && rows < UnitRows; end++)
            {
                rows += index.RowsIn(end);
                LargestGroup = Math.Max(LargestGroup, index.RowsIn(end));
            }

            units.Add(new ScanUnit(new GroupRange(this, first, end), rows, $"{Key}-{units.Count}"));
        }

        Units = units;
    }

    /// <summary>Of several faults the earliest in the file is reported, whichever was found first.</summary>
    public void Fail(string error, int group = -1)
    {
        lock (gate)
        {
            if (group < failedGroup)
            {
                Error = error;
                failedGroup = group;
            }
        }
    }

    /// <summary>Adds some row groups to a task.</summary>
    public Excerpt Attach(GroupRange groups, List<Blob> attachments)
    {
        var bytes = indexes.Get(Shard!, options).Excerpt(groups.First, groups.End);
        var excerpt =
            new Excerpt { Path = Path, Source = number, FirstGroup = groups.First, IsAllelesOnly = IsAllelesOnly };
        excerpt.Attachment = attachments.Attach(bytes);
        if (ZeroBased is { } zeroBased)
        {
            excerpt.ZeroBased = zeroBased;
        }

        return excerpt;
    }

    /// <summary>Rows that differ from those that were planned must never be filed under the plan's hashes.</summary>
    public void RequireUnchanged() => RunHaltedException.ThrowIfChanged(stamp);
}
