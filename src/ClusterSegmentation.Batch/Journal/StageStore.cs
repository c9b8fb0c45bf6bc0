using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>
/// The answers of the stages that come before segmenting. Each is a file in the state folder, which counts only while
/// it has the hash that the journal recorded, so none needs to be flushed to disk.
/// </summary>
internal sealed class StageStore(StateFolder state, Ledger ledger, IJournal? journal)
{
    /// <summary>The hexadecimal digits of a key. A key may go on with a dash and the number of an excerpt.</summary>
    private const int KeyLength = 32;

    private readonly ConcurrentDictionary<(Stage, string), Blob?> verified = [];

    /// <summary>The key of work on these things by this program.</summary>
    public static string KeyOf(params IEnumerable<string> inputs)
    {
        var identity = string.Join('\n', inputs.Append(Versions.Program).Append(Versions.Results));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)), 0, KeyLength / 2);
    }

    /// <summary>The keys of a stage's answers that earlier starts recorded.</summary>
    public IEnumerable<string> Recorded(Stage stage) =>
        ledger.Stages.Values.Where(finished => finished.Stage == stage).Select(finished => finished.Key);

    public Blob? Find(Stage stage, string key) => verified.GetOrAdd((stage, key), _ => Verify(stage, key));

    public Blob Save(Stage stage, string key, Blob answer)
    {
        var path = PathOf(stage, key);
        using (var file = new AtomicFile(path, Permissions.PrivateFile))
        {
            answer.CopyTo(file.Stream);
            file.Publish(durable: false);
        }

        journal?.Post(
            new StageFinished { Stage = stage, Key = key, Length = answer.Length, Checksum = answer.Checksum() });
        var saved = Blob.OfFile(path, answer.Length);
        verified[(stage, key)] = saved;
        return saved;
    }

    public void Delete(Stage stage, string key)
    {
        verified.TryRemove((stage, key), out _);
        File.Delete(PathOf(stage, key));
    }

    /// <summary>Deletes a stage's other answers, and half-written ones. Files of other names are not ours.</summary>
    public void KeepOnly(Stage stage, IEnumerable<string> keys)
    {
        var kept = keys.ToHashSet();
        var (folder, extension) = PlaceOf(stage);
        foreach (var path in Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
        {
            var key = Path.GetFileName(path).TrimStart('.').Split('.', '-')[0];
            var isOurs = key.Length == KeyLength && key.All(char.IsAsciiHexDigitLower);
            if (isOurs && !(kept.Contains(key) && Path.GetExtension(path) == extension))
            {
                File.Delete(path);
            }
        }
    }

    private Blob? Verify(Stage stage, string key)
    {
        var file = new FileInfo(PathOf(stage, key));
        if (!ledger.Stages.TryGetValue((stage, key), out var finished) || !file.Exists
            || file.Length != finished.Length)
        {
            return null;
        }

        var bytes = Blob.OfFile(file.FullName, file.Length);
        return bytes.Checksum() == finished.Checksum ? bytes : null;
    }

    private string PathOf(Stage stage, string key)
    {
        var (folder, extension) = PlaceOf(stage);
        return Path.Combine(folder, key + extension);
    }

    private (string Folder, string Extension) PlaceOf(Stage stage) => stage switch
    {
        Stage.Import => (Path.Combine(state.Root, "imports"), ".parquet"),
        Stage.Scan => (Path.Combine(state.Root, "scans"), ".scan"),
        Stage.Regroup => (Path.Combine(state.Root, "regrouped"), ".regrouped"),
        Stage.Prepare => (Path.Combine(state.Root, "prepared"), ".prepared"),
        _ => throw new ArgumentOutOfRangeException(nameof(stage)),
    };
}
