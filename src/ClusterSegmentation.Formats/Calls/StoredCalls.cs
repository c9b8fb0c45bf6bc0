using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Calls;

/// <summary>Reads the tables of <c>call</c>, and checks that they are about the folder's present segments.</summary>
internal sealed class StoredCalls
{
    private readonly ResultFolder folder;
    private readonly ILookup<string, FitRow> fits;
    private readonly Dictionary<ProfileKey, StoredRows> copyNumbers = [];

    private StoredCalls(ResultFolder folder)
    {
        this.folder = folder;
        try
        {
            using var fitsFile = CallTables.Open(folder.Path, CallTables.Fits);
            using var copyNumbersFile = CallTables.Open(folder.Path, CallTables.CopyNumbers);
            fits = fitsFile.Scan().ToLookup(row => row.Key.Sample, FitOf);
            copyNumbers = copyNumbersFile.Scan().ToDictionary(rows => rows.Key);
        }
        catch (Exception e) when (e is UserErrorException or ArgumentException)
        {
            throw Unusable("are damaged", e);
        }

        if (!folder.Samples.All(fits.Contains)
            || folder.Finished().Any(row => copyNumbers.GetValueOrDefault(row.Key)?.Count != row.SegmentCount))
        {
            throw Unusable("are about other segments");
        }
    }

    /// <summary>Null if <c>call</c> has not been run since the results last changed.</summary>
    public static StoredCalls? Find(ResultFolder folder) => CallTables.AreIn(folder.Path) ? new(folder) : null;

    public static StoredCalls Require(ResultFolder folder) => Find(folder) ?? throw new UserErrorException(
        $"{folder.Path} has no purity, ploidy or copy numbers yet. First run: clusterseg call {folder.Path}");

    public SampleCalls Of(string sample) => new(
        sample,
        [.. fits[sample]],
        new(folder.Finished([sample]).Select(row => KeyValuePair.Create(row.Key, RowsOf(copyNumbers[row.Key])))));

    private static double? Real(StoredRows rows, string column, int row = 0) =>
        rows.Reals(column)[row] is var value and not double.NaN ? value : null;

    private static int? Whole(StoredRows rows, string column, int row = 0) =>
        rows.Integers(column)[row] is var value and not Column.NullInteger ? (int)value : null;

    private static FitRow FitOf(StoredRows row) => new(
        (int)row.Integers("rank")[0],
        Real(row, "purity"),
        row.Reals("purity_lower")[0],
        row.Reals("purity_upper")[0],
        Real(row, "ploidy"),
        Real(row, "probability"))
    {
        Status = row.Texts("status")[0] ?? FitRow.Undetermined,
        Doubled = Real(row, "probability_doubled"),
        SubclonalShare = Real(row, "subclonal_share"),
        Gamma = row.Reals("gamma")[0],
        Warnings = row.Texts("warnings")[0]?.Split(ResultTables.WarningSeparator) ?? [],
    };

    private static CopyNumberRow[] RowsOf(StoredRows rows) =>
    [
        .. Enumerable.Range(0, rows.Count).Select(i => new CopyNumberRow(
            rows.Integers("start")[i],
            rows.Integers("end")[i],
            (int)rows.Integers("first_index")[i],
            Whole(rows, "normal_copies", i),
            Whole(rows, "total", i) is { } total
                ? new CopyNumber(
                    total,
                    Whole(rows, "minor", i),
                    rows.Reals("probability")[i],
                    rows.Reals("copies")[i],
                    rows.Reals("subclonal_probability")[i])
                : null)),
    ];

    private UserErrorException Unusable(string why, Exception? cause = null) => new(
        $"The tables fits and copy_numbers in {folder.Path} {why}. Make them again: clusterseg call {folder.Path}",
        cause);
}
