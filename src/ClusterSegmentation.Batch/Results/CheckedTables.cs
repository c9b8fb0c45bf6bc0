using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Results;

/// <summary>
/// What the coordinator needs of a row of <c>profiles</c>. The counts of a failed profile's results are 0.
/// </summary>
internal sealed record ProfileOutcome(ProfileKey Key, int Points)
{
    public int Masked { get; init; }

    /// <summary>Whether no bin is left, so that it has neither a result nor an error.</summary>
    public bool IsMasked => Error is null && Points == 0 && Masked > 0;

    public bool HasResult => Error is null && !IsMasked;

    public int MaxSegments { get; init; }

    public int SelectedK { get; init; }

    public int Segments { get; init; }

    public double Seconds { get; init; }

    public string? Error { get; init; }

    public string? Warnings { get; init; }

    /// <summary>Whether it failed for a reason outside itself, so that the next start tries it again.</summary>
    public bool Retry { get; init; }
}

/// <summary>
/// A worker's encoded rows, found fit to enter the tables. The small tables are decoded for this. Those with a row for
/// each point are checked by their structure, their numbers of rows and their columns' least and greatest values.
/// </summary>
internal sealed class CheckedTables
{
    private readonly Parcel<TableParcel> parcel;

    private CheckedTables(Blob answer, IReadOnlyList<TableSchema> expected)
    {
        Bytes = answer;
        parcel = Parcel.Open(Bytes, TableParcel.Parser);
        ResultCheck.Require(
            parcel.Header.Names.SequenceEqual(
                expected.Select(table => table.Name)), "it has other tables than the run");
        ResultCheck.Require(Blob.Join(parcel.Attachments).Checksum() == parcel.Header.Checksum, "it is damaged");
        var files = expected.Index().ToDictionary(table => table.Item, table => new ParquetFile(parcel[table.Index]));
        foreach (var (table, file) in files)
        {
            ResultCheck.RequireWellFormed(table, file);
            RawBytes += file.Footer.NumRows * TableEncoder.RowBytes(table);
        }

        if (files.TryGetValue(ResultTables.Profiles, out var profiles))
        {
            Profiles = ReadProfiles(profiles.Bytes, [.. parcel.Header.RetryRows]);
            ResultCheck.RequireConsistent(Profiles, files);
        }

        if (files.TryGetValue(ResultTables.Samples, out var samples))
        {
            using var file = new TableFile(ResultTables.Samples.Name, ResultTables.Samples, samples.Bytes);
            var rows = file.Scan("warnings").ToList();
            Samples = rows.ConvertAll(row => row.Key.Sample);
            SampleWarnings =
            [
                .. from row in rows
                   from warning in row.Texts("warnings")[0]?.Split(ResultTables.WarningSeparator) ?? []
                   select (row.Key.Sample, warning),
            ];
        }

        ResultCheck.Require(parcel.Header.Keys == Profiles.Count + Samples.Count, "it miscounts its profiles");
    }

    /// <summary>The answer, which its owner keeps until it is committed.</summary>
    public Blob Bytes { get; }

    /// <summary>The size of its rows before any encoding.</summary>
    public long RawBytes { get; }

    public IReadOnlyList<ProfileOutcome> Profiles { get; } = [];

    public IReadOnlyList<string> Samples { get; } = [];

    public IReadOnlyList<(string Sample, string Warning)> SampleWarnings { get; } = [];

    /// <exception cref="InvalidDataException">The answer must not be stored.</exception>
    public static CheckedTables Read(Blob answer, IReadOnlyList<TableSchema> expected)
    {
        try
        {
            return new CheckedTables(answer, expected);
        }
        catch (UserErrorException e)
        {
            throw new InvalidDataException("its rows cannot be decoded", e);
        }
    }

    /// <summary>The rows of profiles that the machines failed, which the next start tries again.</summary>
    public static CheckedTables OfFailures(IEnumerable<ProfileRecord> failures, PosteriorDetail detail)
    {
        var tables = new TableSet();
        tables.AddProfiles(failures.Select(profile => new Outcome(profile, Retry: true)), detail);
        return new CheckedTables(tables.Pack(), ResultTables.OfProfiles(detail));
    }

    public void RequireSamples(IEnumerable<string> names) =>
        ResultCheck.Require(Samples.SequenceEqual(names), "its samples are not those of the task");

    /// <summary>Copies, so that keeping them does not keep the large tables.</summary>
    public Blob[] ForSummingUp() => Array.ConvertAll(TableSet.ForSummingUp(parcel), file => Blob.Of(file.ToArray()));

    private static List<ProfileOutcome> ReadProfiles(Blob content, HashSet<int> retryRows)
    {
        using var file = new TableFile(ResultTables.Profiles.Name, ResultTables.Profiles, content);
        var profiles = new List<ProfileOutcome>();
        foreach (var row in file.Scan(
            "n_points", "n_masked", "max_segments", "selected_k", "n_segments", "seconds", "error", "warnings"))
        {
            int Whole(string column) => (int)Math.Max(0, row.Integers(column)[0]);

            var seconds = row.Reals("seconds")[0];
            ResultCheck.Require(row.Count == 1, "it has a profile twice");
            ResultCheck.Require(seconds is double.NaN or (>= 0 and < float.MaxValue), "its time is no duration");
            profiles.Add(new ProfileOutcome(row.Key, Whole("n_points"))
            {
                Masked = Whole("n_masked"),
                MaxSegments = Whole("max_segments"),
                SelectedK = Whole("selected_k"),
                Segments = Whole("n_segments"),
                Seconds = double.IsNaN(seconds) ? 0 : seconds,
                Error = row.Texts("error")[0],
                Warnings = row.Texts("warnings")[0],
                Retry = retryRows.Contains(profiles.Count),
            });
        }

        return profiles;
    }
}
