using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Tests.Shards;

public sealed class InputFilesTests : IDisposable
{
    private readonly TempFolder folder = new();

    public InputFilesTests()
    {
        string[] names =
        [
            "s10.cnr", "s2.cnr", "s[1].cnr", "deep/er/t.cnr", "deep/part-0", "deep/_SUCCESS", "deep/.part-0.crc", "deep/_temporary/u.cnr", "deep/x.bed.gz.csi",
            "README.md", "out/v.cnr", "old/run.json", "old/profiles/p.parquet",
        ];
        foreach (var name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
            File.WriteAllText(folder[name], name == "deep/part-0" ? "PAR1" : "text");
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_folder_gives_its_data_in_natural_order_and_reports_what_it_leaves_out()
    {
        var skipped = new List<string>();

        var files = InputFiles.Find([folder.Root], [folder["out"]], skipped.Add);

        Assert.Equal(["deep/er/t.cnr", "deep/part-0", "s2.cnr", "s10.cnr", "s[1].cnr"], files.Select(Relative));
        Assert.Equal(["deep/part-0"], files.Where(file => file.IsParquet).Select(Relative));
        Assert.Collection(skipped, s => Assert.Contains("README.md", s), s => Assert.Contains("results of a run", s));
    }

    [Theory]
    [InlineData("s?.cnr", "s2.cnr")]
    [InlineData("s[0-9]*.cnr", "s2.cnr s10.cnr")]
    [InlineData("s[!2]0.cnr", "s10.cnr")]
    [InlineData("s[1].cnr", "s[1].cnr")]
    [InlineData("**/?.cnr", "deep/er/t.cnr")]
    [InlineData("d*", "deep/er/t.cnr deep/part-0")]
    [InlineData("README.md", "README.md")]
    public void Globs_expand_as_in_a_shell(string pattern, string expected) =>
        Assert.Equal(expected.Split(' '), InputFiles.Find([folder[pattern]], [folder["out"]]).Select(Relative));

    [Theory]
    [InlineData("deep", "deep/er/t.cnr deep/part-0")]
    [InlineData("s?.cnr", "s2.cnr")]
    public void Inputs_may_lie_inside_the_folder_being_written(string argument, string expected) =>
        Assert.Equal(expected.Split(' '), InputFiles.Find([folder[argument]], [folder.Root]).Select(Relative));

    [SkippableFact]
    public void A_file_counts_once_by_any_route()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need privileges there.");
        File.CreateSymbolicLink(folder["deep/er/link.cnr"], "t.cnr");
        Directory.CreateSymbolicLink(folder["deep/er/loop"], folder["deep/er"]);

        Assert.Equal(["deep/er/t.cnr"], InputFiles.Find([folder["deep/er/t.cnr"], folder["deep/er"], folder["deep/er/loop/t.cnr"]], []).Select(Relative));
    }

    [Theory]
    [InlineData("absent.cnr")]
    [InlineData("*.wig")]
    public void An_argument_that_matches_nothing_is_refused_by_name(string name) =>
        Assert.StartsWith(folder[name], Assert.Throws<UserErrorException>(() => InputFiles.Find([folder["s2.cnr"], folder[name]], [])).Message);

    [Theory]
    [InlineData("x/TCGA.A1.01.cnr.gz", "TCGA.A1.01")]
    [InlineData("x/007.snappy.parquet", "007")]
    [InlineData("x/a.regions.bed.gz", "a")]
    [InlineData("x/a.bam_ratio.txt", "a")]
    [InlineData("x/a.1", "a.1")]
    [InlineData("sample=a%2Fb/x/part-0.parquet", "a/b")]
    public void A_path_names_the_sample(string path, string sample) => Assert.Equal(sample, PathNames.Sample(folder[path], ColumnChoices.None));

    private string Relative(InputFile file) => Path.GetRelativePath(folder.Root, file.Path).Replace('\\', '/');
}
