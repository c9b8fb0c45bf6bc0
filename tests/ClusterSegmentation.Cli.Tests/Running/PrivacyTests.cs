using System.Runtime.Versioning;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Other users cannot read a run's state, and a report does not disclose where the inputs are.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class PrivacyTests : IDisposable
{
    private const UnixFileMode Mode755 = (UnixFileMode)0b111_101_101;

    private readonly TempFolder temp = new();

    public PrivacyTests() =>
        Tables.WriteCsv(temp["study 7/a.csv"], Tables.Cohort(samples: 2, chromosomes: 2, points: 60));

    public void Dispose() => temp.Dispose();

    [Fact]
    public async Task The_state_directory_has_mode_0700()
    {
        await using var older = await OlderFolder.OpenAsync("0.2.0/short");
        File.SetUnixFileMode(older["results/.state"], Mode755);

        await RunAsync("default");
        await RunAsync("custom", "--state", temp["state"]);
        await older.RunAsync();

        Assert.All(
            [temp["default/.state"], temp["state"], older["results/.state"]],
            directory => Assert.Equal(Permissions.PrivateDirectory, File.GetUnixFileMode(directory)));
    }

    [Fact]
    public async Task An_existing_state_directory_keeps_its_mode_and_gets_only_private_data()
    {
        Directory.CreateDirectory(temp["scratch"]);
        File.SetUnixFileMode(temp["scratch"], Mode755);

        // The first start writes the event file, and the second the database.
        for (var start = 0; start < 2; start++)
        {
            await RunAsync("out", "--state", temp["scratch"]);

            var files = new DirectoryInfo(temp["scratch"]).GetFiles("*", SearchOption.AllDirectories);
            Assert.Contains(files, file => file.Extension == ".parquet");
            Assert.All(
                files.Where(file => file.Length > 0), file => Assert.Equal(Permissions.PrivateFile, file.UnixFileMode));
        }

        Assert.Equal(Mode755, File.GetUnixFileMode(temp["scratch"]));
        var spool = Assert.Single(Directory.GetDirectories(temp["scratch/spool"]));
        Assert.Equal(Permissions.PrivateDirectory, File.GetUnixFileMode(spool));
    }

    [Fact]
    public async Task A_report_names_files_by_their_base_names_and_keeps_its_mode()
    {
        File.WriteAllText(temp["study 7/damaged.csv"], "no table\n");
        Tables.WriteCsv(temp["study 7/b.csv"], Tables.Cohort(samples: 1, chromosomes: 1, points: 60));
        File.WriteAllText(temp["sheet.csv"], "sample,normal\ns2,absent\n");
        var run = await Processes.ClustersegAsync(
            "run", temp["study 7"], "--out", temp["out"], "--sample-sheet", temp["sheet.csv"]);
        Assert.Equal(3, run.ExitCode);
        await Processes.GetOutputAsync("report", temp["out"]);
        File.SetUnixFileMode(temp["out/report/report-data"], Permissions.PrivateDirectory);

        await Processes.GetOutputAsync("report", temp["out"]);

        var data = string.Concat(Directory.GetFiles(temp["out/report/report-data"]).Select(File.ReadAllText));
        Assert.Contains("\"path\":\"damaged.csv\"", data);
        Assert.Contains("\"a.csv and b.csv ", data);
        Assert.Contains("\"sheet.csv gives it the normal", data);
        Assert.DoesNotContain(Path.GetFileName(temp.Root), data);
        Assert.DoesNotContain("study 7", data);
        Assert.Equal(Permissions.PrivateDirectory, File.GetUnixFileMode(temp["out/report/report-data"]));
    }

    private Task<string> RunAsync(string output, params string[] options) =>
        Processes.GetOutputAsync(["run", temp["study 7"], "--out", temp[output], .. options]);
}
