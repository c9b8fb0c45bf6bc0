using System.Diagnostics;
using System.Security.Cryptography;

namespace ClusterSegmentation.Cli.Tests.Commands;

/// <summary>No command's <c>--out</c> replaces an input, or writes into a run's own files.</summary>
public sealed class OutputGuardTests(OutputGuardTests.Fixture fixture) : IClassFixture<OutputGuardTests.Fixture>
{
    [Theory]
    [InlineData("export r --format tsv --out in/T.csv", "the run's input")]
    [InlineData("export r --format tsv --out alias/../alias/T.csv", "the run's input")]
    [InlineData("export r --format seg --out sheet.tsv", "the run's input")]
    [InlineData("export r --format seg --out cuts.bed", "the run's input")]
    [InlineData("export r --format seg --out run.conf", "the run's input")]
    [InlineData("export r --format seg --out moved.csv", "the content of one of the run's inputs")]
    [InlineData("export r --format tsv --table genes --genes genes.bed --out genes.bed", "this command's input")]
    [InlineData("export r --format seg --genome genome.sizes --out genome.sizes", "this command's input")]
    [InlineData("export r --format seg --out r/run.json", "belongs to the run")]
    [InlineData("export r --format seg --out r/segments/new.tsv", "belongs to the run")]
    [InlineData("export r --format seg --out r/.state/journal.db", "belongs to the run")]
    [InlineData("export r --format seg --out table-link.tsv", "belongs to the run")]
    [InlineData("plot r --out input-link.svg", "the run's input")]
    [InlineData("plot r --out r/profiles/genome.svg", "belongs to the run")]
    [InlineData("report r --out r/segments", "belongs to the run")]
    [InlineData("report r --genes r/report/report-data/genes.bed", "this command's input")]
    [InlineData("reference counts/_normals --gc panel.parquet --out panel.parquet", "this command's input")]
    [InlineData("reference counts/_normals --out r/samples/panel.parquet", "belongs to the run")]
    [InlineData("import in --out r/posteriors", "belongs to the run")]
    [InlineData("simulate --out r/fits", "belongs to the run")]
    [InlineData("certs --out r/models", "belongs to the run")]
    [InlineData("run in --out r/segments/again", "belongs to the run")]
    [InlineData("run in --out other --state r/segments", "belongs to the run")]
    public async Task A_protected_path_is_refused_and_no_file_changes(string commandLine, string reason)
    {
        var before = fixture.HashFiles();

        var result = await fixture.RunAsync(commandLine);

        Assert.Contains(reason, result.Error);
        Assert.Equal(2, result.ExitCode);
        Assert.Equal(before, fixture.HashFiles());
    }

    [Theory]
    [InlineData("export r --format seg --out r/segments.tsv")]
    [InlineData("export r --format seg --out foreign/segments/all.tsv")]
    [InlineData("reference counts/_normals --out counts/_normals/panel.parquet")]
    public async Task Any_other_path_is_written_and_then_replaced(string commandLine)
    {
        for (var attempt = 0; attempt < 2; attempt++)
        {
            var result = await fixture.RunAsync(commandLine);

            Assert.True(result.ExitCode == 0, result.Error);
        }

        Assert.NotEmpty(File.ReadAllBytes(fixture.Temp[commandLine.Split(' ')[^1]]));
        File.Delete(fixture.Temp[commandLine.Split(' ')[^1]]);
    }

    /// <summary>A run with a report, every kind of file that it read, and other routes to them.</summary>
    public sealed class Fixture : IAsyncLifetime, IDisposable
    {
        public TempFolder Temp { get; } = new();

        public async Task InitializeAsync()
        {
            Directory.CreateDirectory(Temp["foreign"]);
            Tables.WriteCsv(Temp["in/T.csv"], Tables.Cohort(samples: 1, chromosomes: 2, points: 60));
            File.WriteAllText(Temp["sheet.tsv"], "sample\tsex\ns1\tfemale\n");
            File.WriteAllText(Temp["cuts.bed"], "chr1\t30000\t31000\n");
            File.WriteAllText(Temp["run.conf"], "clusterseg { workers = 1 }\n");
            File.WriteAllText(Temp["genes.bed"], "chr1\t5000\t9000\tGENE\n");
            File.WriteAllText(Temp["genome.sizes"], "chr1\t100000\nchr2\t100000\n");
            File.WriteAllText(Temp["foreign/run.json"], "{}");
            string[] commandLines =
            [
                "run in --out r --sample-sheet sheet.tsv --split-at cuts.bed --config run.conf",
                "report r",
                "simulate --out counts --samples 1 --normals 3 --chromosomes 2 --points 400 --depth 100",
                "reference counts/_normals --out panel.parquet",
            ];
            foreach (var commandLine in commandLines)
            {
                var result = await RunAsync(commandLine);
                Assert.True(result.ExitCode == 0, result.Error);
            }

            // An edited sheet no longer has the hash that the run recorded.
            File.AppendAllText(Temp["sheet.tsv"], "s2\tmale\n");
            File.Copy(Temp["in/T.csv"], Temp["moved.csv"]);
            File.Copy(Temp["genes.bed"], Temp["r/report/report-data/genes.bed"]);
            Directory.CreateSymbolicLink(Temp["alias"], "in");
            File.CreateSymbolicLink(Temp["input-link.svg"], "alias/T.csv");
            File.CreateSymbolicLink(Temp["table-link.tsv"], "r/segments/part-000001.parquet");
        }

        public Task<ProcessResult> RunAsync(string commandLine) => Processes.RunAsync(
            new ProcessStartInfo(Processes.Clusterseg, commandLine.Split(' ')) { WorkingDirectory = Temp.Root });

        public List<string> HashFiles() =>
        [
            .. Directory.GetFiles(Temp.Root, "*", SearchOption.AllDirectories)
                .Select(path => $"{path} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))}")
                .Order(),
        ];

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose() => Temp.Dispose();
    }
}
