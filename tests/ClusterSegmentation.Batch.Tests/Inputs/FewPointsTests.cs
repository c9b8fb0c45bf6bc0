using System.Globalization;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>Invented files in which one point, or a few at a depth of 0, decide the answer.</summary>
public sealed class FewPointsTests : ExportedRun
{
    [Theory]
    [InlineData("minus_infinity.tsv", 300_001, 370_001)]
    [InlineData("two_bin_deletion.cnr", 200_001, 220_000)]
    public async Task Points_at_depth_zero_are_a_deep_loss(string input, long start, long end)
    {
        await RunOnAsync(input);

        var segments = Segments();
        Assert.Equal(3, segments.Count);
        Assert.Equal((start, end), (segments[1].Start, segments[1].End));
        Assert.InRange(segments[1].Ratio, -9, -5);
        Assert.Equal("99", Assert.Single(Records())[5]);
    }

    [Theory]
    [InlineData("", "60|0")]
    [InlineData("preset=paper", "52|8")]
    [InlineData("floor=0", "52|8")]
    public async Task Minus_infinity_is_missing_only_where_there_is_no_floor(string options, string keptAndDropped)
    {
        await RunOnAsync("minus_infinity.tsv", options);

        Assert.Equal([keptAndDropped], Tables.Select(Out, "profiles", "n_points, n_dropped", "status = 'ok'"));
    }

    [Fact]
    public async Task A_lone_bin_has_the_noise_of_its_sample_and_no_confident_call()
    {
        await RunOnAsync("one_point.cnr");

        var width = Tables.Select(Out, "segments", "mean_upper - mean_lower", "chromosome = 'chr2'").Single();
        Assert.Equal(2 * 1.96 * 0.25, double.Parse(width, CultureInfo.InvariantCulture), tolerance: 0.25);
        Assert.All(Records(), record => Assert.InRange(double.Parse(record[5], CultureInfo.InvariantCulture), 0, 10));
    }

    private List<string[]> Records() =>
        [.. Export(VcfExport.Write).Where(line => line[0] != '#').Select(line => line.Split('\t'))];

    private Task<RunManifest> RunOnAsync(string input, string options = "") => RunAsync(Request(options) with
    {
        Inputs = [Repository.PathOf("tests", "ClusterSegmentation.Batch.Tests", "Inputs", "Files", input)],
    });
}
