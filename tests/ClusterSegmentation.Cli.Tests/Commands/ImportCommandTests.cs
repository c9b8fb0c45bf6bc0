using DuckDB.NET.Data;

namespace ClusterSegmentation.Cli.Tests.Commands;

public sealed class ImportCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_bad_file_stops_no_other_and_DuckDB_reads_the_shards()
    {
        Write("in/a.cnr", "chromosome\tstart\tend\tgene\tlog2\nchr1\t0\t100\t-\t0.5\nchr1\t100\t200\t-\tNA\n");
        Write("in/b.wig", "<html><body>Not found</body></html>");

        var result = await Processes.ClustersegAsync("import", folder["in"], "--out", folder["in/shards"]);

        Assert.Equal(ExitCode.SomeFailed, result.ExitCode);
        Assert.Contains("a.cnr: CNVkit bins; 1 sample ('a'), 1 chromosome, 2 points", result.Error);
        Assert.Contains("b.wig: this is an HTML page", result.Error);
        Assert.Equal("a chr1 1 100 0.5|a chr1 101 200", Rows("in/shards/*.parquet"));
        Assert.Equal(ExitCode.Usage, (await Processes.ClustersegAsync("import", folder["in/b.wig"], "--out", folder["none"])).ExitCode);
    }

    [Fact]
    public async Task Importing_again_replaces_that_files_shard_and_no_other()
    {
        Write("out/t.csv.parquet", "the user's own");
        Write("x/t.csv", "sample,chr,pos,value\nA,1,5,1\n");
        Write("y/t.csv", "sample,chr,pos,value\nB,1,5,2\n");
        await Processes.ClustersegAsync("import", folder["x"], folder["y"], "--out", folder["out"]);
        Write("y/t.csv", "sample,chr,pos,value\nB,1,5,3\n");

        await Processes.ClustersegAsync("import", folder["y"], "--out", folder["out"]);
        var copied = await Processes.ClustersegAsync("import", folder["out/t.csv-*.parquet"], "--coordinates", "zero-based", "--out", folder["copy"]);

        Assert.Equal(ExitCode.Done, copied.ExitCode);
        Assert.Equal("A 1 5 5 1.0|B 1 5 5 3.0", Rows("copy/*.parquet"));
        Assert.Equal("the user's own", File.ReadAllText(folder["out/t.csv.parquet"]));
    }

    private void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
        File.WriteAllText(folder[name], text);
    }

    private string Rows(string glob)
    {
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        query.CommandText = $"""SELECT string_agg(concat_ws(' ', sample, chromosome, start, "end", value), '|' ORDER BY sample, start) FROM '{folder[glob]}'""";
        return (string)query.ExecuteScalar();
    }
}
