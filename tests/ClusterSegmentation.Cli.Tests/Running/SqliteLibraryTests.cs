using System.Diagnostics;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>Runs a copy of the program whose bundled SQLite cannot be loaded, as under an old glibc.</summary>
public sealed class SqliteLibraryTests : IDisposable
{
    private const string SystemLibrary = "libsqlite3.so.0";

    private readonly TempFolder temp = new();

    public SqliteLibraryTests()
    {
        Directory.CreateDirectory(temp["program"]);
        foreach (var path in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(path, temp[$"program/{Path.GetFileName(path)}"]);
        }

        WriteInvalidLibrary($"program/runtimes/{RuntimeInformation.RuntimeIdentifier}/native/libe_sqlite3.so");
        Tables.Write(temp["in.parquet"], Tables.Cohort(samples: 1, chromosomes: 2, points: 60));
    }

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task A_run_resumes_with_the_system_library()
    {
        Needs.That(NativeLibrary.TryLoad(SystemLibrary, out _), SystemLibrary);

        var first = await RunAsync();
        var second = await RunAsync();

        Assert.True((first.ExitCode, second.ExitCode) == (0, 0), first.Error + second.Error);
        Assert.Contains("2 finished earlier", second.Error);
        Assert.True(File.Exists(temp["out/.state/journal.db"]));
    }

    [SkippableFact]
    public async Task Without_any_library_the_first_start_is_refused_with_the_remedy()
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        WriteInvalidLibrary($"lib/{SystemLibrary}");

        var result = await RunAsync();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("Install the package sqlite-libs or libsqlite3-0", result.Error);
        Assert.False(Path.Exists(temp["out"]));
    }

    private void WriteInvalidLibrary(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(temp[path]));
        File.WriteAllBytes(temp[path], new byte[4096]);
    }

    private Task<ProcessResult> RunAsync() => Processes.RunAsync(
        new ProcessStartInfo(temp["program/clusterseg"], ["run", temp["in.parquet"], "--out", temp["out"]])
        {
            Environment = { ["LD_LIBRARY_PATH"] = temp["lib"] },
        });
}
