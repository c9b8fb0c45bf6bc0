using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Reporting.Tests.Export;

public sealed class ComparisonTextTests
{
    [Fact]
    public void A_comparison_with_no_answer_says_so_and_why()
    {
        SampleFinding[] samples = [new("flat", SampleStatus.NoChange, "It has no change-point.", [])];

        var lines = ComparisonText.AsLines(new ComparisonResult("1", samples, null, null, ["Too few."]));

        Assert.Equal(
            ["  flat  no-change        It has no change-point.", "", "No comparison is possible.", "Too few."],
            lines.Skip(1));
    }
}
