using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>Finds profiles in one table's files and reads them in any order, in bounded memory.</summary>
internal sealed class TableReader(string folder, TableSchema table, int batchCells)
{
    private readonly Dictionary<string, ILookup<ProfileKey, RowRun>> indexes = [];

    public string Folder => folder;

    /// <summary>File names. Those that start with a dot or an underscore are not data, as in Spark and Arrow.</summary>
    public SortedSet<string> Files { get; } = new(
        Directory.Exists(folder) ? Directory.EnumerateFiles(folder, "*.parquet")
            .Select(path => Path.GetFileName(path))
            .Where(name => name[0] is not ('.' or '_')) : [],
        StringComparer.Ordinal);

    public TableFile Open(string file) => new(Path.Combine(folder, file), table);

    public IEnumerable<(string File, StoredRows Rows)> Scan(string[] columns)
    {
        foreach (var name in Files)
        {
            using var file = Open(name);
            foreach (var rows in file.Scan(columns))
            {
                yield return (name, rows);
            }
        }
    }

    /// <summary>
    /// A sample's chromosomes lie scattered over the files, so profiles are gathered in batches
    /// and each row group is decoded once for a batch rather than once for a profile.
    /// </summary>
    public IEnumerable<StoredRows> Read(IEnumerable<ProfileRow> profiles, string[] columns)
    {
        var batch = new List<(ProfileKey Key, int Offset, int Count)>();
        var pieces = new List<Piece>();
        var rows = 0;
        using var next = profiles.GetEnumerator();
        for (var more = next.MoveNext(); more;)
        {
            var first = rows;
            foreach (var run in Locate(next.Current))
            {
                pieces.Add(new Piece(next.Current.File, run, rows));
                rows += run.Count;
            }

            batch.Add((next.Current.Key, first, rows - first));
            more = next.MoveNext();
            if (!more || (long)rows * (columns.Length > 0 ? columns.Length : 16) >= batchCells)
            {
                var values = Gather(pieces, rows, columns);
                foreach (var (key, offset, count) in batch)
                {
                    yield return new StoredRows(key, values, offset, count);
                }

                batch.Clear();
                pieces.Clear();
                rows = 0;
            }
        }
    }

    // A commit has one file name in every table, so only that file can hold the profile.
    private IEnumerable<RowRun> Locate(ProfileRow profile)
    {
        if (!Files.Contains(profile.File))
        {
            return [];
        }

        if (!indexes.TryGetValue(profile.File, out var index))
        {
            using var file = Open(profile.File);
            indexes[profile.File] = index = Enumerable.Range(0, file.Groups)
                .SelectMany(file.Runs)
                .ToLookup(run => run.Key);
        }

        return index[profile.Key];
    }

    private Column[] Gather(List<Piece> pieces, int rows, string[] columns)
    {
        Column[]? gathered = null;
        foreach (var ofFile in pieces.GroupBy(piece => piece.File))
        {
            using var file = Open(ofFile.Key);
            foreach (var ofGroup in ofFile.GroupBy(piece => piece.Run.Group))
            {
                var values = file.Read(
                    ofGroup.Key, gathered is null ? columns : Array.ConvertAll(gathered, column => column.Name));
                gathered ??= Array.ConvertAll(values, column => column.Blank(rows));
                foreach (var piece in ofGroup)
                {
                    for (var c = 0; c < values.Length; c++)
                    {
                        Array.Copy(
                            values[c].Values, piece.Run.Offset, gathered[c].Values, piece.Target, piece.Run.Count);
                    }
                }
            }
        }

        return gathered ?? [];
    }

    private readonly record struct Piece(string File, RowRun Run, int Target);
}
