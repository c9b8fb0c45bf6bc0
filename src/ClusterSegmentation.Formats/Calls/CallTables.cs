using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Calls;

/// <summary>
/// The two tables that <c>call</c> adds to a result folder, one file each. <c>fits</c> is the first to go and the last
/// to come, so whenever it is there, both are whole and belong together.
/// </summary>
internal static class CallTables
{
    public static TableSchema<IReadOnlyList<FitRow>> Fits { get; } =
        new TableBuilder<IReadOnlyList<FitRow>, FitRow>("fits", fits => fits)
            .Required("rank", f => f.Rank)
            .Optional("purity", f => f.Purity)
            .Required("purity_lower", f => f.PurityLower)
            .Required("purity_upper", f => f.PurityUpper)
            .Optional("ploidy", f => f.Ploidy)
            .Optional("probability", f => f.Probability)
            .Text("status", f => f.Status, optional: false)
            .Optional("probability_doubled", f => f.Doubled)
            .Optional("subclonal_share", f => f.SubclonalShare)
            .Required("gamma", f => f.Gamma)
            .Text("warnings", f => f.Warnings.Count > 0 ? string.Join(ResultTables.WarningSeparator, f.Warnings) : null)
            .Build(isAboutSamples: true);

    public static TableSchema<CopyNumberRow[]> CopyNumbers { get; } =
        new TableBuilder<CopyNumberRow[], CopyNumberRow>("copy_numbers", rows => rows)
            .Required("start", c => c.Start)
            .Required("end", c => c.End)
            .Optional("total", c => c.Number?.Total)
            .Optional("minor", c => c.Number?.Minor)
            .Optional("probability", c => c.Number?.Probability)
            .Optional("subclonal", c => c.Number?.IsSubclonal)
            .Optional("subclonal_probability", c => c.Number?.SubclonalProbability)
            .Optional("copies", c => c.Number?.Copies)
            .Optional("normal_copies", c => c.NormalCopies)
            .Required("first_index", c => c.FirstIndex)
            .Build();

    public static IReadOnlyList<TableSchema> All { get; } = [Fits, CopyNumbers];

    public static bool AreIn(string folder) => File.Exists(PathOf(folder, Fits));

    public static TableFile Open(string folder, TableSchema table) => new(PathOf(folder, table), table);

    /// <summary>The old tables stay until the new are on the disk. The caller holds the folder's lock.</summary>
    public static void Write(string folder, IEnumerable<SampleCalls> samples)
    {
        using var fits = new TableEncoder(Fits);
        using var copyNumbers = new TableEncoder(CopyNumbers);
        foreach (var sample in samples)
        {
            var name = ProfileKey.OfSample(sample.Name);
            fits.For(name).Add(name, sample.Fits);
            foreach (var (profile, rows) in sample.CopyNumbers)
            {
                copyNumbers.For(profile).Add(profile, rows);
            }
        }

        using var fitsFile = new AtomicFile(PathOf(folder, Fits));
        using var copyNumbersFile = new AtomicFile(PathOf(folder, CopyNumbers));
        fitsFile.Write(fits.Finish());
        copyNumbersFile.Write(copyNumbers.Finish());
        Delete(PathOf(folder, Fits));
        copyNumbersFile.Publish();
        fitsFile.Publish();
    }

    /// <summary>Returns whether there was anything to remove.</summary>
    public static bool Remove(string folder)
    {
        var found = All.Select(table => PathOf(folder, table)).Where(File.Exists).ToList();
        foreach (var path in found)
        {
            Delete(path);
            if (!Directory.EnumerateFileSystemEntries(Path.GetDirectoryName(path)!).Any())
            {
                Directory.Delete(Path.GetDirectoryName(path)!);
            }
        }

        return found.Count > 0;
    }

    private static string PathOf(string folder, TableSchema table) =>
        Path.Combine(folder, table.Name, "part-000001.parquet");

    private static void Delete(string path)
    {
        File.Delete(path);
        AtomicFile.FlushFolder(Path.GetDirectoryName(path)!);
    }
}
