using System.Xml.Linq;

namespace ClusterSegmentation.Cli.Tests.Commands;

public sealed class PictureCommandsTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_run_names_its_report_and_can_be_drawn_and_resumed_after_it()
    {
        // Linear ratios, which the picture must put on the log2 scale of their segments.
        var rows = new Draws(1).Steps(0.1, (60, 3), (40, 4)).Select((value, i) => $"S,chr3,{(i + 1) * 100_000},{double.Exp2(value)}");
        File.WriteAllLines(folder["in.csv"], ["sample,chromosome,position,value", .. rows]);
        string[] run = ["run", folder["in.csv"], "--out", folder["out"], "--scale", "linear", "--posteriors", "full"];
        Assert.Contains($"clusterseg report {folder["out"]}", (await Processes.ClustersegAsync(run)).Error);

        var report = await Processes.ClustersegAsync("report", folder["out"]);
        var svg = await Processes.ClustersegAsync("plot", folder["out"], "--sample", "S", "--chromosome", "3");
        var png = await Processes.ClustersegAsync("plot", folder["out"], "--region", "3:5,000,000-7,000,000", "--y-range=-1,2", "--dpi", "60", "--out", folder["new/zoom.PNG"]);

        Assert.Equal(Path.Combine(folder["out"], "report", "index.html"), report.Output.TrimEnd());
        Assert.True(File.Exists(report.Output.TrimEnd()));
        Assert.Contains("End of segment (Mb)", XDocument.Parse(svg.Output).Root.Value);
        Assert.DoesNotContain("the axis", svg.Output);
        Assert.Equal((ExitCode.Done, ""), (png.ExitCode, png.Error));
        Assert.Equal("PNG"u8, File.ReadAllBytes(folder["new/zoom.PNG"]).AsSpan(1, 3));
        Assert.Equal(ExitCode.Done, (await Processes.ClustersegAsync(run)).ExitCode);

        foreach (var (option, value, remedy) in new[] { ("--out", "a.pdf", ".svg or .png"), ("--sample", "T", "sample 'T'"), ("--y-range", "2,1", "lower first"), ("--dpi", "9000", "to 600") })
        {
            var refused = await Processes.ClustersegAsync("plot", folder["out"], option, value);
            Assert.Equal((ExitCode.Usage, ""), (refused.ExitCode, refused.Output));
            Assert.Contains(remedy, refused.Error);
        }
    }
}
