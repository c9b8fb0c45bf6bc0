using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Testing;

/// <summary>Writes result tables without a run.</summary>
internal static class ResultWriter
{
    /// <summary>One file in each table about profiles.</summary>
    public static void Write(string folder, PosteriorDetail detail, IReadOnlyCollection<ProfileRecord> profiles)
    {
        foreach (var table in ResultTables.OfProfiles(detail))
        {
            using var encoder = new TableEncoder(table);
            profiles.ToList().ForEach(encoder.Add);
            AtomicFile.Write(Path.Combine(folder, table.Name, "part-000001.parquet"), encoder.Finish().ToMemory().Span);
        }
    }

    /// <summary>The table of samples, with one row.</summary>
    public static void Write(string folder, SampleRecord sample)
    {
        using var encoder = new TableEncoder(ResultTables.Samples);
        encoder.Add(sample);
        var path = Path.Combine(folder, ResultTables.Samples.Name, "part-000001.parquet");
        AtomicFile.Write(path, encoder.Finish().ToMemory().Span);
    }
}
