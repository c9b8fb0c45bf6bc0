using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;
using DuckDB.NET.Data;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>One chromosome of the public data beside the checkout.</summary>
internal sealed record PublicProfile(string Sample, string Chromosome, ValueKind Kind, double[] Values)
{
    private ProfileValues Given => new(Values, default, Kind);

    public static List<PublicProfile> Read(string file)
    {
        var counts = file.StartsWith("counts", StringComparison.Ordinal);
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using var query = connection.CreateCommand();
        query.CommandText = """
            select sample::text, chromosome::text, list(y order by x, file_row_number)
            from (select sample, chromosome, file_row_number, columns('^(position|start)$') as x, columns('^(value|count)$')::double as y
                  from read_parquet($path, file_row_number = true))
            where isfinite(y) group by all order by 1, 2
            """;
        query.Parameters.Add(new DuckDBParameter("path", Repository.Shared("data", file + ".parquet")));
        using var rows = query.ExecuteReader();
        var profiles = new List<PublicProfile>();
        while (rows.Read())
        {
            profiles.Add(new(rows.GetString(0), rows.GetString(1), counts ? ValueKind.Count : ValueKind.Unknown, [.. rows.GetFieldValue<List<double>>(2)]));
        }

        return profiles;
    }

    /// <summary>Segments each profile with default options, under the model of its sample, as a run does.</summary>
    public static List<ProfileResult> SegmentAll(IReadOnlyList<PublicProfile> profiles)
    {
        var settings = new SegmenterSettings();
        var models = profiles.GroupBy(profile => profile.Sample).ToDictionary(
            sample => sample.Key, sample => SampleModel.Learn([.. sample.Select(p => p.Given)], settings, default));
        return [.. profiles.Select(p => Segmenter.Segment(p.Given, models[p.Sample], settings, default))];
    }
}
