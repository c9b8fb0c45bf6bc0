using System.Formats.Tar;
using System.IO.Compression;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>
/// A scratch copy of an archive that an earlier release wrote. Its name is <c>RELEASE/ARCHIVE</c>, and
/// OlderFolders/RELEASE/make-fixtures describes it.
/// </summary>
internal sealed class OlderFolder : IAsyncDisposable
{
    private static readonly string[] ProfileTables = [.. Tables.Names, "segment_posteriors"];

    private readonly TempFolder temp = new();
    private readonly string name;
    private PostgresServer? server;

    private OlderFolder(string name) => this.name = name;

    public string Results => temp["results"];

    /// <summary>The archives named <c>finished</c> have a failed profile.</summary>
    public int RunExit => Path.GetFileName(name) == "finished" ? 3 : 0;

    /// <summary>The profile count of the whole cohort.</summary>
    public int Profiles => Path.GetFileName(name) switch
    {
        "finished" => 14,
        "short" => 6,
        "joint" or "called" => 16,
        _ => 20,
    };

    /// <summary>The <c>results_version</c> of the stored rows.</summary>
    public string ResultsVersion => Path.GetDirectoryName(name) == "0.1.0" ? "1.1.1" : "1.2.2";

    /// <summary>The options of the run that wrote the archive.</summary>
    private string[] RunOptions => name switch
    {
        "0.1.0/finished" or "0.2.0/finished" => ["--split-gap", "30Mb"],
        "0.1.0/killed" or "0.1.0/killed-postgres" => ["--file-size", "0.25"],
        "0.2.0/short" => ["--posteriors", "full"],
        "0.2.0/short-killed" => ["--engine", "dense"],
        "0.2.0/called" => ["--sample-sheet", temp["sheet.tsv"]],
        "0.2.0/joint" =>
        [
            "--reference", temp["panel.parquet"], "--mappability", temp["mappability.bedgraph"],
            "--sample-sheet", temp["sheet.tsv"], "--joint",
        ],
        _ => [],
    };

    public string this[string relative] => temp[relative];

    public static async Task<OlderFolder> OpenAsync(string name)
    {
        var server = name == "0.1.0/killed-postgres" ? await PostgresServer.CreateAsync() : null;
        var folder = new OlderFolder(name) { server = server };
        var archives = Repository.PathOf("tests", "ClusterSegmentation.Cli.Tests", "OlderFolders");
        await using var file = File.OpenRead(Path.Combine(archives, $"{name}.tar.gz"));
        await using var tar = new GZipStream(file, CompressionMode.Decompress);
        await TarFile.ExtractToDirectoryAsync(tar, folder.temp.Root, overwriteFiles: false);
        if (server is not null)
        {
            await server.LoadAsync(folder["journal.sql"]);
        }

        // `shown` is what the tables held, and `stored` has the rows of the spool file too.
        CopyTables(folder.Results, folder["shown"]);
        CopyTables(folder.Results, folder["stored"]);
        CopyTables(folder["spooled"], folder["stored"]);
        return folder;
    }

    /// <summary>Repeats the command that made the folder.</summary>
    public Task<ProcessResult> RunAsync(params string[] more)
    {
        string[] journal = server is null ? [] : ["--journal", server.Url];
        return Processes.ClustersegAsync(
            ["run", temp["cohort"], "--out", Results, .. RunOptions, .. journal, .. more]);
    }

    /// <summary>
    /// The profiles of an earlier copy that the condition picks have just the rows that they had there, in all of the
    /// copy's columns. Those include <c>seconds</c> and <c>worker</c>, which a new computation would change.
    /// </summary>
    public void AssertKept(string copy, string where = "true")
    {
        var keys = $"(SELECT sample, chromosome, part FROM {Tables.From(temp[copy], "profiles")} WHERE {where})";
        Assert.NotEmpty(Tables.Query($"FROM {keys}"));
        foreach (var table in ProfileTables.Where(table => Directory.Exists(temp[$"{copy}/{table}"])))
        {
            AssertSameRows(copy, table, $"SEMI JOIN {keys} USING (sample, chromosome, part)");
        }
    }

    /// <summary>Asserts that the samples in a table of the archive have the same rows in it now.</summary>
    public void AssertSampleRowsKept(string table)
    {
        var samples = $"(SELECT sample FROM {Tables.From(temp["shown"], table)})";
        Assert.NotEmpty(Tables.Query($"FROM {samples}"));
        AssertSameRows("shown", table, $"SEMI JOIN {samples} USING (sample)");
    }

    public async ValueTask DisposeAsync()
    {
        if (server is not null)
        {
            await server.DisposeAsync();
        }

        temp.Dispose();
    }

    private void AssertSameRows(string copy, string table, string join)
    {
        var names = Tables.Query($"SELECT column_name FROM (DESCRIBE FROM {Tables.From(temp[copy], table)})");
        var columns = string.Join(", ", names.Select(column => $"\"{column}\""));
        List<string> ReadRows(string directory) =>
            Tables.Query($"SELECT {columns} FROM {Tables.From(directory, table)} {join} ORDER BY ALL");

        Assert.Equal(ReadRows(temp[copy]), ReadRows(Results));
    }

    private static void CopyTables(string from, string to)
    {
        string[] tables = [.. ProfileTables, "samples", "fits", "copy_numbers"];
        foreach (var table in tables.Where(table => Directory.Exists(Path.Combine(from, table))))
        {
            var target = Directory.CreateDirectory(Path.Combine(to, table)).FullName;
            foreach (var file in Directory.GetFiles(Path.Combine(from, table), "*.parquet"))
            {
                File.Copy(file, Path.Combine(target, Path.GetFileName(file)), overwrite: true);
            }
        }
    }
}
