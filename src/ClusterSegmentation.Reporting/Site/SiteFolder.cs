using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Outputs;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>The folder of a report. A new report is built aside and replaces only the files of the last one.</summary>
internal sealed class SiteFolder : IDisposable
{
    public const string Page = "index.html";

    private const string Marker = ".clusterseg-report";
    private const string Assets = "report-assets";
    private const string Data = "report-data";

    private static readonly string[] PublishedNames = [Page, Assets, Data];

    private readonly string root;
    private readonly string staging;
    private readonly FileStream claim;

    public SiteFolder(string root, OutputGuard guard)
    {
        (this.root, staging) = (root, Path.Combine(root, ".clusterseg-report-building"));
        if (File.Exists(root))
        {
            throw new UserErrorException($"{root} is a file, and a report is a folder. Give another --out.");
        }

        Array.ForEach(PublishedNames, name => guard.RequireReplaceable(Path.Combine(root, name)));
        var marker = Path.Combine(root, Marker);
        if (!File.Exists(marker) && Array.Find(PublishedNames, name => Path.Exists(Path.Combine(root, name))) is { } taken)
        {
            throw new UserErrorException($"{Path.Combine(root, taken)} is not part of an earlier report and would be replaced. Give another --out.");
        }

        try
        {
            Directory.CreateDirectory(root);
            claim = new FileStream(marker, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"Cannot write a report in {root}: {e.Message} If another report is being written there, wait for it; else give another --out.", e);
        }

        Remove(staging);
        Permissions.CreatePrivateDirectory(staging);
        Directory.CreateDirectory(Path.Combine(staging, Assets));
        Directory.CreateDirectory(Path.Combine(staging, Data));
    }

    public string DataFile(string name) => Path.Combine(staging, Data, name + ".js");

    /// <summary>Adds the static files and moves the report into place.</summary>
    /// <returns>The path of its page.</returns>
    public string Publish()
    {
        foreach (var resource in Resources.In("site"))
        {
            var name = Path.GetFileName(resource);
            using var source = Resources.Open(resource);
            using var target = File.Create(Path.Combine(staging, name == Page ? "" : Assets, name));
            source.CopyTo(target);
        }

        foreach (var name in PublishedNames)
        {
            Permissions.TrySetMode(Path.Combine(staging, name), Permissions.GetMode(Path.Combine(root, name)));
        }

        // The page goes first and returns last, so that it never opens on a mixture of two reports.
        var page = Path.Combine(root, Page);
        File.Delete(page);
        foreach (var part in (string[])[Assets, Data])
        {
            Remove(Path.Combine(root, part));
            Directory.Move(Path.Combine(staging, part), Path.Combine(root, part));
        }

        File.Move(Path.Combine(staging, Page), page);
        return page;
    }

    public void Dispose()
    {
        Remove(staging);
        claim.Dispose();
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
