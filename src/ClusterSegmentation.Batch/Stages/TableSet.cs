using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>A profile with its result or its error.</summary>
/// <param name="Record">What the tables are to hold.</param>
/// <param name="Retry">Whether it failed for a reason outside itself, so that the next start tries it again.</param>
internal sealed record Outcome(ProfileRecord Record, bool Retry = false);

/// <summary>A task's rows, as a Parquet file for each table.</summary>
internal sealed class TableSet
{
    private readonly TableParcel header = new();
    private readonly List<Blob> files = [];

    /// <summary>The files that summing up reads.</summary>
    public static Blob[] ForSummingUp(Parcel<TableParcel> tables) =>
    [
        tables[tables.Header.Names.IndexOf(ResultTables.Profiles.Name)],
        tables[tables.Header.Names.IndexOf(ResultTables.Segments.Name)],
    ];

    /// <summary>Each outcome is encoded before the next is asked for, so only one is ever in memory.</summary>
    public void AddProfiles(IEnumerable<Outcome> outcomes, PosteriorDetail detail)
    {
        List<TableEncoder> encoders = [.. ResultTables.OfProfiles(detail).Select(table => new TableEncoder(table))];
        foreach (var (row, outcome) in outcomes.Index())
        {
            encoders.ForEach(encoder => encoder.Add(outcome.Record));
            header.Keys++;
            if (outcome.Retry)
            {
                header.RetryRows.Add(row);
            }
        }

        encoders.ForEach(Add);
    }

    public void AddSamples(IEnumerable<SampleRecord> samples)
    {
        var encoder = new TableEncoder(ResultTables.Samples);
        foreach (var sample in samples)
        {
            encoder.Add(sample);
            header.Keys++;
        }

        Add(encoder);
    }

    public Blob[] ForSummingUp() => ForSummingUp(new Parcel<TableParcel>(header, files));

    public Blob Pack()
    {
        header.Checksum = Blob.Join(files).Checksum();
        return Parcel.Pack(header, files);
    }

    private void Add(TableEncoder encoder)
    {
        header.Names.Add(encoder.Table.Name);
        files.Add(encoder.Finish());
    }
}
