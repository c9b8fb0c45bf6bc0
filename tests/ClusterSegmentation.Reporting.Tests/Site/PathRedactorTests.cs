using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Site;

namespace ClusterSegmentation.Reporting.Tests.Site;

public sealed class PathRedactorTests
{
    [Theory]
    [InlineData("/data/study/a.tsv, line 3: it has no value.", "a.tsv, line 3: it has no value.")]
    [InlineData("/data/a.tsv and /data/b c/d'e/b.tsv both hold it.", "a.tsv and b.tsv both hold it.")]
    [InlineData("Access to the path '/data/b c/x.tsv' is denied.", "Access to the path 'x.tsv' is denied.")]
    [InlineData("../sheets/pairs.csv gives it the normal 'N/1'.", "pairs.csv gives it the normal 'N/1'.")]
    [InlineData(@"C:\data\a.tsv has the value '\N'.", @"a.tsv has the value '\N'.")]
    [InlineData("It is log2(total / 2), from 1/2/2027.", "It is log2(total / 2), from 1/2/2027.")]
    public void Paths_lose_their_directories_and_other_text_stays(string message, string expected)
    {
        string[] paths = ["/root.tsv", "/data/a.tsv", "/data/b c/x.tsv", "/data/b c/d'e/b.tsv"];
        var run = new RunManifest
        {
            ProgramVersion = "",
            ResultsVersion = "",
            RunId = "",
            Settings = new Dictionary<string, string>(),
            Inputs = [.. paths.Select(path => new InputRecord(path, 1, "", "text"))],
        };

        Assert.Equal(expected, new PathRedactor(run).RedactPaths(message));
    }
}
