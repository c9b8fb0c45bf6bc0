using System.Globalization;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>
/// A run's result folder, finished or not. It shows the profiles that were committed when it was opened.
/// </summary>
internal sealed class ResultFolder
{
    private readonly Dictionary<string, TableReader> tables = [];
    private readonly ILookup<string, ProfileRow> bySample;
    private readonly int batchCells;

    private ResultFolder(string path, RunManifest run, int batchCells)
    {
        (Path, Run, this.batchCells) = (path, run, batchCells);
        var rows = new Dictionary<ProfileKey, ProfileRow>();
        foreach (var (file, stored) in Table(ResultTables.Profiles.Name).Scan([]))
        {
            if (!rows.TryAdd(stored.Key, ProfileRow.From(stored, file)) && run.Complete)
            {
                throw new UserErrorException(
                    $"{path} holds {stored.Key} twice, the second time in profiles/{file}. "
                    + "Remove any files that were copied into the folder.");
            }
        }

        if (run.Complete && rows.Count < run.Profiles.Done + run.Profiles.Failed)
        {
            throw new UserErrorException(
                $"{path} holds {rows.Count} of its run's {run.Profiles.Done + run.Profiles.Failed} profiles. "
                + "Repeat the run command to compute the missing ones.");
        }

        Samples = InInputOrder(run.Samples, rows.Keys.Select(key => key.Sample));
        Chromosomes = InInputOrder(run.Chromosomes, rows.Keys.Select(key => key.Chromosome));
        var sampleRank = Samples.Index().ToDictionary(s => s.Item, s => s.Index);
        var chromosomeRank = Chromosomes.Index().ToDictionary(c => c.Item, c => c.Index);
        Profiles =
            [.. rows.Values.OrderBy(p => (sampleRank[p.Key.Sample], chromosomeRank[p.Key.Chromosome], p.Key.Part))];
        bySample = Profiles.ToLookup(p => p.Key.Sample);
    }

    public string Path { get; }

    public RunManifest Run { get; }

    public bool Complete => Run.Complete;

    /// <summary>Under the paper's preset every answer is given K, so no change is weighed by its existence.</summary>
    public bool IsGivenK => Run.Settings.GetValueOrDefault("preset") == "paper";

    /// <summary>Whether each patient's samples were segmented together.</summary>
    public bool IsJoint => Run.Settings.GetValueOrDefault("joint") == "true";

    public double Credibility => Run.Settings.TryGetValue("credibility", out var level)
        ? double.Parse(level, CultureInfo.InvariantCulture)
        : 0.95;

    /// <summary>Those that have a profile here, in the input's order.</summary>
    public IReadOnlyList<string> Samples { get; }

    /// <summary>Those that have a profile here, in the input's order.</summary>
    public IReadOnlyList<string> Chromosomes { get; }

    /// <summary>The chromosomes on which all the samples meet.</summary>
    public CohortChromosomes Cohort => field ??= CohortOf(Samples);

    /// <summary>By sample, chromosome and part. Failed ones are included.</summary>
    public IReadOnlyList<ProfileRow> Profiles { get; }

    /// <summary>
    /// Opens a folder. Reading holds about <paramref name="batchCells"/> values of 8 bytes at a time, or one profile if
    /// that is more.
    /// </summary>
    public static ResultFolder Open(string path, int batchCells = 2_000_000) => RunManifest.Read(path) is { } run
        ? new ResultFolder(path, run, batchCells)
        : throw new UserErrorException(
            $"'{path}' "
            + $"{(System.IO.Path.Exists(path) ? "has no run.json, so it is not a result folder" : "does not exist")}. "
            + "Name the folder that was given to run --out.");

    public IReadOnlyList<ProfileRow> ProfilesOf(string sample) => bySample.Contains(sample)
        ? [.. bySample[sample]]
        : throw new UserErrorException(
            $"{Path} has no results for sample '{sample}'{(Complete ? "" : " yet")}. {Choices("samples", Samples)}");

    /// <summary>The parts of one chromosome.</summary>
    public IReadOnlyList<ProfileRow> ProfilesOf(string sample, string chromosome) =>
        FindProfiles(sample, chromosome) is { Count: > 0 } parts
        ? parts
        : throw new UserErrorException(
            $"Sample '{sample}' has no results for chromosome '{chromosome}'{(Complete ? "" : " yet")}. "
            + $"{Choices("chromosomes", [.. ProfilesOf(sample).Select(p => p.Key.Chromosome).Distinct()])}");

    /// <summary>The same, or none. Samples from different tools may spell one chromosome differently.</summary>
    public List<ProfileRow> FindProfiles(string sample, string chromosome)
    {
        var profiles = ProfilesOf(sample);
        var name = Spelling(chromosome, profiles.Select(p => p.Key.Chromosome));
        var key = ChromosomeNames.Key(chromosome);
        return name is null
            ? [.. profiles.Where(p => ChromosomeNames.Key(Cohort.Of(p.Key)) == key)]
            : [.. profiles.Where(p => p.Key.Chromosome == name)];
    }

    /// <summary>A stored spelling of a chromosome, which may be given with or without <c>chr</c>.</summary>
    public string Chromosome(string name) => Spelling(name, Chromosomes)
        ?? throw new UserErrorException($"{Path} has no chromosome '{name}'. {Choices("chromosomes", Chromosomes)}");

    /// <summary>The chromosomes on which these samples meet.</summary>
    public CohortChromosomes CohortOf(IEnumerable<string> samples) =>
        new(Chromosomes, samples.Distinct().SelectMany(ProfilesOf).Select(profile => profile.Key));

    /// <summary>The columns after the keys. A folder from a later release may have more than the schema.</summary>
    public IReadOnlyList<string> ColumnsOf(TableSchema table)
    {
        using var file = Table(table.Name).Files.Min is { } name ? Table(table.Name).Open(name) : null;
        return file?.ValueColumns ?? [.. table.Columns.Select(column => column.Name)];
    }

    /// <summary>Whether the run stores this table.</summary>
    public bool HasRows(string table) => Table(table).Files.Count > 0;

    /// <summary>Refuses a table that the run's <c>--posteriors</c> left out.</summary>
    public void Require(string table)
    {
        if (!HasRows(table) && Profiles.Count > 0)
        {
            var remedy = table == ResultTables.SegmentPosteriors.Name ? "Run the cohort with --posteriors full, into a new folder or with --restart"
                : ResultTables.For(PosteriorDetail.None).All(t => t.Name != table)
                    ? "Run the cohort with --posteriors points, into a new folder or with --restart"
                : "Repeat the run command to compute it again";
            throw new UserErrorException($"{Path} has no {table} table. {remedy}.");
        }
    }

    /// <summary>One item for each profile, in the order asked. With no columns named, it has them all.</summary>
    public IEnumerable<StoredRows> Read(string table, IEnumerable<ProfileRow> profiles, params string[] columns)
    {
        var asked = profiles.ToList();
        var reader = Table(table);
        foreach (var (profile, rows) in asked.Zip(reader.Read(asked, columns)))
        {
            yield return IsWhole(table, profile, rows.Count)
                ? rows
                : throw new UserErrorException(
                    $"{System.IO.Path.Combine(reader.Folder, profile.File)} is missing, or lacks rows of "
                    + $"{profile.Key}. Repeat the run command to compute them again.");
        }
    }

    /// <summary>Every finished profile's rows in the stored order, which is the cheapest.</summary>
    public IEnumerable<StoredRows> Scan(string table, params string[] columns) =>
        Read(
            table, Profiles.Where(p => p.Ok || table == ResultTables.Profiles.Name)
                .OrderBy(p => p.File, StringComparer.Ordinal), columns);

    /// <summary>The rows of <c>samples</c>, in the stored order.</summary>
    public IEnumerable<SampleRecord> ReadSampleTable()
    {
        foreach (var (_, row) in Table(ResultTables.Samples.Name).Scan([]))
        {
            double? Real(string column) => double.IsNaN(row.Reals(column)[0]) ? null : row.Reals(column)[0];
            string[] Sentences(string column) => row.Texts(column)[0]?.Split(ResultTables.WarningSeparator) ?? [];

            var segments = (int)row.Integers("n_segments")[0];
            yield return new SampleRecord(row.Key.Sample, row.Integers("n_points")[0], segments)
            {
                NoiseSd = Real("noise_sd"),
                WaveSd = Real("wave_sd"),
                Baseline = Real("baseline"),
                Correction = new CorrectionRecord
                {
                    Steps = Sentences("corrections"),
                    NoiseBefore = Real("noise_sd_before"),
                    Masked = Math.Max(0, row.Integers("n_masked")[0]),
                    Sex = Enum.TryParse<Sex>(row.Texts("sex")[0], ignoreCase: true, out var sex) ? sex : Sex.Unknown,
                    Normal = row.Texts("normal")[0],
                    GcCurves = GcCurve.FromJson(row.Texts("gc_curves")[0]),
                },
                Warnings = Sentences("warnings"),
            };
        }
    }

    /// <summary>The profiles that have results, of these samples or of all.</summary>
    public IReadOnlyList<ProfileRow> Finished(IEnumerable<string>? samples = null) =>
        [.. (samples?.Distinct().SelectMany(ProfilesOf) ?? Profiles).Where(p => p.Ok)];

    private static List<string> InInputOrder(IReadOnlyList<string> order, IEnumerable<string> present)
    {
        var names = present.ToHashSet();
        return [.. order.Where(names.Contains).Union(names.Order(StringComparer.Ordinal))];
    }

    private static string? Spelling(string chromosome, IEnumerable<string> stored) =>
        stored
            .Where(c => ChromosomeNames.Key(c) == ChromosomeNames.Key(chromosome))
            .OrderBy(c => c != chromosome)
            .FirstOrDefault();

    private static string Choices(string what, IReadOnlyList<string> names) =>
        names.Count == 0 ? $"It has no {what}." : $"Its {what} are {MessageText.List(names)}.";

    private bool IsWhole(string table, ProfileRow profile, int rows) => !profile.Ok || table switch
    {
        "segments" => rows == profile.SegmentCount,
        "change_points" => rows == profile.SegmentCount - 1,
        "posteriors" => rows == profile.Points || !HasRows(table),
        _ => Table(table).Files.Contains(profile.File) || !HasRows(table),
    };

    // A table's files are listed after the profiles were read, and a run renames profiles last, so none is missed.
    private TableReader Table(string name)
    {
        if (!tables.TryGetValue(name, out var table))
        {
            var schema = ResultTables.All.Single(each => each.Name == name);
            table = new TableReader(System.IO.Path.Combine(Path, name), schema, batchCells);
            tables.Add(name, table);
        }

        return table;
    }
}
