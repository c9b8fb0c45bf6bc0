namespace ClusterSegmentation.Formats.Shards;

/// <summary>CNVkit writes a sample's depths to two files, each of which is read as a sample of its own name.</summary>
internal static class CnvkitTargets
{
    private static readonly string[] Classes = ["target", "antitarget"];

    /// <summary>The rows as part of the whole sample, or as they are if they are neither half.</summary>
    public static ProfileSlice Join(ProfileSlice slice)
    {
        if (Array.Find(Classes, name => slice.Sample.EndsWith(Ending(name), StringComparison.Ordinal)) is not { } found)
        {
            return slice;
        }

        var classes = new string?[slice.Value.Length];
        Array.Fill(classes, found);
        return slice with
        {
            Sample = slice.Sample[..^Ending(found).Length],
            Extras = slice.Extras with { Classes = classes },
        };
    }

    private static string Ending(string binClass) => $".{binClass}coverage";
}
