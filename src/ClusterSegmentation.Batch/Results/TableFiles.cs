using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Tables;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Results;

/// <summary>
/// The table files of one run: their names, the marks in their footers, and their removal. No other file is ever
/// touched.
/// </summary>
internal sealed partial class TableFiles(string root, IReadOnlyList<TableSchema> tables, RunManifest run)
{
    private const string RunKey = "clusterseg.run";
    private const string BundleKey = "clusterseg.bundle";

    private readonly string mark = run.Identity().ToJson();

    /// <summary><c>profiles</c> is the first.</summary>
    public IReadOnlyList<TableSchema> Tables => tables;

    /// <summary>
    /// The run that a folder holds, by its run.json or, if that is gone, by the mark in its table files.
    /// </summary>
    /// <exception cref="UserErrorException">Readers of a table would also read a file of another origin.</exception>
    public static RunManifest? FindRun(string root)
    {
        var recorded = RunManifest.Read(root);
        RunManifest? marked = null;
        foreach (var path in Find(root, "*.parquet").Where(path => Path.GetFileName(path)[0] != '.'))
        {
            var isOurs = NumberOf(path) is not null;
            if (isOurs && recorded is null)
            {
                marked = RunOf(ReadFooter(path));
            }

            if (!isOurs || (recorded ?? marked) is null)
            {
                throw new UserErrorException(
                    $"{path} was not written by clusterseg, and would be read as part of a result table. "
                    + "Move it away, or use another --out.");
            }
        }

        return recorded ?? marked;
    }

    public string PathOf(TableSchema table, int bundle) => Path.Combine(root, table.Name, $"part-{bundle:D6}.parquet");

    public int[] ListBundles() => [.. Find(root, "*.parquet").Select(NumberOf).OfType<int>().Distinct().Order()];

    /// <summary>Whether a path has the name and the place of a result table's file.</summary>
    public static bool IsTableFile(string root, string path) => NumberOf(path) is not null
        && ResultTables.All.Concat(CallTables.All).Any(
            table => Path.GetFullPath(Path.Combine(root, table.Name)) == Path.GetDirectoryName(path));

    public bool Holds(Bundle bundle)
    {
        // The first release wrote no table about samples. Files that are being rewritten may have either size.
        var expected = tables.Where(table => !table.IsAboutSamples || bundle.FileBytes.ContainsKey(table.Name));
        return expected.All(table => new FileInfo(PathOf(table, bundle.Number)) is { Exists: true } file
            && (bundle.State != BundleState.Published
                || file.Length == bundle.FileBytes.GetValueOrDefault(table.Name)));
    }

    /// <summary>
    /// Every file names its run. The one in <c>profiles</c> also lists the bundle and the others' sizes.
    /// </summary>
    public Dictionary<string, string> Footer(Bundle? listing)
    {
        var footer = new Dictionary<string, string> { [RunKey] = mark };
        if (listing is not null)
        {
            var facts = listing.Facts.Select(fact => new ResultFact(fact) { Offset = 0, Length = 0, Checksum = 0 });
            var published = listing with { State = BundleState.Published, Facts = [.. facts] };
            footer[BundleKey] = published.ToEvent().ToByteString().ToBase64();
        }

        return footer;
    }

    /// <summary>What a bundle's files say that they hold, if they are this run's and belong together.</summary>
    public Bundle? ReadBundle(int number)
    {
        var path = PathOf(ResultTables.Profiles, number);
        var footer = ReadFooter(path);
        if (RunOf(footer)?.RunId != run.RunId || !footer.TryGetValue(BundleKey, out var text))
        {
            return null;
        }

        var listing = BundleRevised.Parser.ParseFrom(ByteString.FromBase64(text));
        listing.FileBytes[ResultTables.Profiles.Name] = new FileInfo(path).Length;
        return Bundle.From(listing) is { Facts.IsEmpty: false } bundle && bundle.Number == number && Holds(bundle)
            ? bundle
            : null;
    }

    /// <summary>
    /// Deletes every other bundle, and half-written files. <c>profiles</c> goes first, so it never lists rows that are
    /// gone.
    /// </summary>
    public void KeepOnly(IEnumerable<int> bundles)
    {
        var kept = bundles.ToHashSet();
        var unwanted = Find(root, "*.parquet").Where(path => NumberOf(path) is { } number && !kept.Contains(number));
        foreach (var path in unwanted.Concat(Find(root, ".part-*.parquet.tmp")).ToList())
        {
            File.Delete(path);
        }

        foreach (var folder in ResultTables.All.Except(tables).Select(table => Path.Combine(root, table.Name)))
        {
            if (Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    private static IEnumerable<string> Find(string root, string pattern) =>
        ResultTables.All
            .Select(table => Path.Combine(root, table.Name))
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, pattern));

    private static int? NumberOf(string path) =>
        BundleName().Match(Path.GetFileName(path)) is { Success: true } match
            ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
            : null;

    private static RunManifest? RunOf(Dictionary<string, string> footer) =>
        footer.TryGetValue(RunKey, out var json) ? RunManifest.FromJson(json) : null;

    private static Dictionary<string, string> ReadFooter(string path)
    {
        try
        {
            var properties = Thrift.ReadFooter(Blob.OfFile(path, new FileInfo(path).Length)).KeyValueMetadata ?? [];
            return properties.DistinctBy(pair => pair.Key).ToDictionary(pair => pair.Key, pair => pair.Value ?? "");
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            return [];
        }
    }

    [GeneratedRegex(@"^part-([0-9]{6}|[1-9][0-9]{6,8})\.parquet$")]
    private static partial Regex BundleName();
}
