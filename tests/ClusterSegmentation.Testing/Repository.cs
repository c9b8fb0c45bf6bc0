namespace ClusterSegmentation.Testing;

/// <summary>Paths in and beside the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(params string[] parts) => Path.GetFullPath(Path.Combine([Root, .. parts]));

    /// <summary>A path under the folder of public data beside the checkout, which may be absent.</summary>
    public static string Shared(params string[] parts) => PathOf(["..", "shared", .. parts]);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ClusterSegmentation.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Run this from a build inside the checkout.");
        }

        return folder.FullName;
    }
}
