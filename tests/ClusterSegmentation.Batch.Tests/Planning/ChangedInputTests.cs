using ClusterSegmentation.Batch.Reference;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tests.Planning;

/// <summary>A file that changes after it was read prevents a report of success.</summary>
public sealed class ChangedInputTests : TestRun
{
    [Theory]
    [InlineData("in/a.csv", "s1,chr1,61000,1.0\n")]
    [InlineData("in/damaged.csv", "still no table\n")]
    [InlineData("sheet.csv", "s2,male\n")]
    [InlineData("cuts.bed", "# a comment\n")]
    public async Task A_run_halts_and_the_next_start_uses_the_new_content(string name, string appended)
    {
        Tables.WriteCsv(Temp["in/a.csv"], Tables.Cohort(samples: 2, chromosomes: 2, points: 60));
        File.WriteAllText(Temp["in/damaged.csv"], "no table\n");
        File.WriteAllText(Temp["sheet.csv"], "sample,sex\ns1,female\n");
        File.WriteAllText(Temp["cuts.bed"], "chr1\t30000\t31000\n");
        var options = $"sample-sheet={Temp["sheet.csv"]} split-at={Temp["cuts.bed"]}";

        var halt = await Assert.ThrowsAsync<RunHaltedException>(
            () => BatchRun.ExecuteAsync(Request(options), AppendAfterImport(name, appended), default));

        Assert.StartsWith($"{Temp[name]} changed", halt.Message);
        Assert.False(RunManifest.Read(Out).Complete);
        Assert.True((await RunAsync(options)).Complete);
        await AssertUndisturbedAsync(options);
    }

    [Fact]
    public async Task No_panel_is_written_from_outdated_normals()
    {
        var counts = $"SELECT * EXCLUDE value, 100 + hash(value) % 20 AS count FROM ({Tables.Cohort(3, 2, 200)})";
        Tables.WriteCsv(Temp["in/a.csv"], counts);
        var reference = new ReferenceRun([Temp["in"]], Temp["panel.parquet"], Settings(""), threads: 1);

        await Assert.ThrowsAsync<RunHaltedException>(
            () => reference.ExecuteAsync(AppendAfterImport("in/a.csv", "s1,chr1,201000,100\n"), default));

        Assert.Equal([Temp["in"]], Directory.GetFileSystemEntries(Temp.Root));
    }

    /// <summary>An import's description is printed once every input has been imported and scanned.</summary>
    private RunProgress AppendAfterImport(string name, string text) => new(message =>
    {
        if (message.Contains("a.csv: long table"))
        {
            File.AppendAllText(Temp[name], text);
        }
    });
}
