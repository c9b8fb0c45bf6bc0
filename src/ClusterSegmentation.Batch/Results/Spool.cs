using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Results;

/// <summary>The encoded rows of one task, and the profiles and samples that they finish.</summary>
/// <param name="Bytes">The worker's answer.</param>
/// <param name="Facts">At least one.</param>
/// <param name="RawBytes">The size of the rows before any encoding.</param>
internal sealed record ResultBlock(Blob Bytes, IReadOnlyList<ResultFact> Facts, long RawBytes = 0);

/// <summary>
/// One append-only file of blocks for each bundle that is not yet published. Appending is what makes a result safe
/// within moments, while the tables still get few and large files.
/// </summary>
internal sealed class Spool(string folder)
{
    /// <summary>Writes blocks after a bundle's last, and notes in their facts where they lie.</summary>
    public void Append(Bundle bundle, IReadOnlyList<ResultBlock> blocks)
    {
        var start = bundle.Facts.IsEmpty ? 0 : bundle.Facts[^1].Offset + bundle.Facts[^1].Length;
        Permissions.CreatePrivateDirectory(folder);
        using var file = File.OpenHandle(
            PathOf(bundle.Number), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        var offset = start;
        foreach (var block in blocks)
        {
            var checksum = block.Bytes.Checksum();
            foreach (var fact in block.Facts)
            {
                fact.Offset = offset;
                fact.Length = checked((int)block.Bytes.Length);
                fact.Checksum = checksum;
                fact.Encoded = true;
            }

            foreach (var piece in block.Bytes.Pieces())
            {
                RandomAccess.Write(file, piece.Span, offset);
                offset += piece.Length;
            }
        }

        RandomAccess.FlushToDisk(file);
        if (start == 0)
        {
            AtomicFile.FlushFolder(folder);
        }
    }

    /// <summary>The blocks that hold a bundle's rows, each with those of its facts that the bundle still has.</summary>
    public IEnumerable<ResultBlock> Read(Bundle bundle)
    {
        foreach (var facts in bundle.Facts.GroupBy(fact => fact.Offset))
        {
            var first = facts.First();
            var bytes = Blob.OfFile(PathOf(bundle.Number), first.Offset + first.Length)
                .Slice(first.Offset, first.Length);
            yield return bytes.Checksum() == first.Checksum
                ? new ResultBlock(bytes, [.. facts])
                : throw new RunHaltedException(
                    $"{PathOf(bundle.Number)} is damaged. Run the same command to compute its profiles again.");
        }
    }

    public bool Holds(Bundle bundle)
    {
        try
        {
            return Read(bundle).Sum(block => block.Facts.Count) == bundle.Facts.Count;
        }
        catch (IOException e) when (e is FileNotFoundException or DirectoryNotFoundException
            or EndOfStreamException or RunHaltedException)
        {
            return false;
        }
    }

    public void Delete(int bundle) => File.Delete(PathOf(bundle));

    public void KeepOnly(IEnumerable<int> bundles)
    {
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.rows") : [];
        foreach (var path in files.Except(bundles.Select(PathOf)))
        {
            File.Delete(path);
        }
    }

    private string PathOf(int bundle) => Path.Combine(folder, $"{bundle:D6}.rows");
}
