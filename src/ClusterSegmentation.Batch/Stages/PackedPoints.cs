using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>The form in which a prepared profile's points and SNPs travel between workers.</summary>
internal static class PackedPoints
{
    public static Blob Of(ProfileRecord profile)
    {
        var writer = new PackedWriter();
        var sites = profile.Sites ?? new AlleleSites(default(ReadOnlyMemory<int>));
        writer.WritePlaces(profile.Starts.Span, profile.Ends.Span);
        writer.Write(sites.Points.Span);
        ReadOnlyMemory<double>[] columns =
        [
            sites.Baf, sites.NormalBaf, sites.RefCount, sites.AltCount, sites.NormalRefCount, sites.NormalAltCount,
            profile.Values, profile.Weights, profile.Corrected,
        ];
        Array.ForEach(columns, column => writer.Write(column.Span));
        return Blob.Of(writer.Finish());
    }

    public static ProfileRecord Into(ProfileRecord profile, Blob packed)
    {
        var reader = new PackedReader(packed.ToMemory().Span);
        var (starts, ends) = reader.ReadPlaces();
        var sites = new AlleleSites(reader.Read<int>())
        {
            Baf = reader.Read<double>(),
            NormalBaf = reader.Read<double>(),
            RefCount = reader.Read<double>(),
            AltCount = reader.Read<double>(),
            NormalRefCount = reader.Read<double>(),
            NormalAltCount = reader.Read<double>(),
        };
        return profile with
        {
            Starts = starts,
            Ends = ends,
            Sites = sites.Points.IsEmpty ? null : sites,
            Values = reader.Read<double>(),
            Weights = reader.Read<double>(),
            Corrected = reader.Read<double>(),
        };
    }
}
