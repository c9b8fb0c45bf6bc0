using System.Runtime.Versioning;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Reporting.Tests.Export;

[UnsupportedOSPlatform("windows")]
public sealed class ExportTargetTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData("file", "earlier content")]
    [InlineData("file", "")]
    [InlineData("link", "earlier content")]
    public void A_failed_export_leaves_the_earlier_file_as_it_was(string name, string content)
    {
        File.WriteAllText(temp["file"], content);
        File.CreateSymbolicLink(temp["link"], "file");

        Assert.Throws<UserErrorException>(() => WriteExport(name, output =>
        {
            output.Line("partial");
            throw new UserErrorException("damaged");
        }));

        Assert.Equal(content, File.ReadAllText(temp["file"]));
        Assert.Equal([temp["file"], temp["link"]], Directory.GetFiles(temp.Root).Order());
    }

    [Theory]
    [InlineData("file", "600")]
    [InlineData("file", "666")]
    [InlineData("link", "640")]
    public void A_replaced_file_keeps_its_mode_and_a_link_stays_a_link(string name, string octalMode)
    {
        var mode = (UnixFileMode)Convert.ToInt32(octalMode, 8);
        File.WriteAllText(temp["file"], "a longer text");
        File.SetUnixFileMode(temp["file"], mode);
        File.CreateSymbolicLink(temp["link"], "file");

        WriteExport(name, output =>
        {
            Assert.Equal(mode, File.GetUnixFileMode(temp[".file.tmp"]));
            output.Line("new", "é");
        });

        Assert.Equal("new\té\n"u8.ToArray(), File.ReadAllBytes(temp["file"]));
        Assert.Equal(mode, File.GetUnixFileMode(temp["file"]));
        Assert.Equal("file", new FileInfo(temp["link"]).LinkTarget);
    }

    [Fact]
    public void A_dangling_link_gets_its_target()
    {
        File.CreateSymbolicLink(temp["link"], "file");

        WriteExport("link", output => output.Line("new"));

        Assert.Equal("new\n", File.ReadAllText(temp["file"]));
    }

    [Fact]
    public void A_cycle_of_links_is_an_error()
    {
        File.CreateSymbolicLink(temp["link"], "link/link");

        Assert.Throws<IOException>(() => WriteExport("link", output => output.Line("new")));
    }

    [SkippableFact]
    public async Task A_named_pipe_is_written_and_not_replaced()
    {
        await Processes.RunAsync(Needs.Program("mkfifo"), temp["pipe"]);
        var reader = Processes.RunAsync("cat", temp["pipe"]);

        WriteExport("pipe", output => output.Line("new"));

        Assert.Equal("new\n", (await reader).Output);
        Assert.Equal(0, new FileInfo(temp["pipe"]).Length);
    }

    [Theory]
    [InlineData("table.parquet")]
    [InlineData("calls.vcf.gz")]
    [InlineData(".")]
    public void Directories_and_misleading_names_are_refused(string name)
    {
        Assert.Throws<UserErrorException>(() => WriteExport(name, output => output.Line("text")));
        Assert.Empty(Directory.GetFileSystemEntries(temp.Root));
    }

    private void WriteExport(string name, Action<TabbedWriter> export) =>
        ExportTarget.Write(temp[name], new OutputGuard(run: null), export);
}
