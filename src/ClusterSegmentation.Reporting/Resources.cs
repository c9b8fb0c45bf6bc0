namespace ClusterSegmentation.Reporting;

/// <summary>The fonts and the report's static files, which are embedded in the assembly.</summary>
internal static class Resources
{
    public static IEnumerable<string> In(string folder) =>
        typeof(Resources).Assembly.GetManifestResourceNames().Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal));

    public static Stream Open(string name) =>
        typeof(Resources).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"This build lacks the resource {name}.");
}
