using ClusterSegmentation.Cli.Tests.Running;

namespace ClusterSegmentation.Cli.Tests.Commands;

public sealed class CallCommandTests : IDisposable
{
    private const string Best = "sample, round(purity, 1), round(ploidy), status";

    private readonly TempFolder folder = new();

    // Among the inputs, where no table may be taken for one.
    private string Results => folder["in/results"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Fits_follow_their_pins_and_never_outlast_their_segments()
    {
        WriteTumour("a", 0.6);
        WriteTumour("b", 0.4);
        await File.WriteAllTextAsync(folder["run.csv"], "sample,purity\nb,25%\n");
        await File.WriteAllTextAsync(folder["call.csv"], "sample;ploidy\na;4,0\nc;2\n");
        string[] run = ["run", folder["in"], "--out", Results, "--sample-sheet", folder["run.csv"]];
        await SucceedAsync(run);

        var call = await SucceedAsync("call", Results);
        Assert.StartsWith("a: purity 0.60 (", call.Output);
        Assert.Equal(["a|0.6|2|fitted", "b|0.3|4|pinned"], Tables.Select(Results, "fits", Best, "rank = 1"));
        Assert.Equal(
            Tables.Select(Results, "segments", "sample, chromosome, part, start, \"end\", first_index"),
            Tables.Select(Results, "copy_numbers", "sample, chromosome, part, start, \"end\", first_index"));

        call = await SucceedAsync("call", Results, "--sample-sheet", folder["call.csv"], "--workers", "1");
        Assert.Contains("pins 'c'", call.Error);
        Assert.Equal(["a|0.4|4|pinned", "b|0.4|2|fitted"], Tables.Select(Results, "fits", Best, "rank = 1"));

        await SucceedAsync(run);
        Assert.NotEmpty(Tables.Select(Results, "fits", "sample"));

        WriteTumour("a", 0.9);
        Assert.Contains("Repeat the call command", (await SucceedAsync(run)).Error);
        Assert.False(Path.Exists(Path.Combine(Results, "fits")) || Path.Exists(Path.Combine(Results, "copy_numbers")));
    }

    [Fact]
    public async Task A_finished_folder_of_the_first_release_is_called_and_an_unfinished_one_refused()
    {
        await using var finished = await OlderFolder.OpenAsync("0.1.0/finished");
        await using var killed = await OlderFolder.OpenAsync("0.1.0/killed");

        await SucceedAsync("call", finished.Results, "--purity", "0.8");
        var refusal = await Processes.ClustersegAsync("call", killed.Results);

        Assert.Equal(
            Tables.Select(finished.Results, "segments", "sample, chromosome, part, start"),
            Tables.Select(finished.Results, "copy_numbers", "sample, chromosome, part, start", "total >= 0"));
        finished.AssertKept("shown");
        Assert.Equal(ExitCode.Usage, refusal.ExitCode);
        Assert.Contains("is not finished", refusal.Error);
    }

    [Theory]
    [InlineData("--purity", "60", "--purity gives the purity 60. Give a fraction")]
    [InlineData("--ploidy", "NaN", "--ploidy gives the ploidy NaN.")]
    [InlineData("--gamma", "0", "--gamma must be")]
    [InlineData("--workers", "2", "does not exist")]
    public async Task Bad_options_are_refused_and_make_no_folder(string option, string value, string expected)
    {
        var result = await Processes.ClustersegAsync("call", Results, option, value);

        Assert.Equal(ExitCode.Usage, result.ExitCode);
        Assert.Contains(expected, result.Error);
        Assert.False(Path.Exists(Results));
    }

    private static async Task<ProcessResult> SucceedAsync(params string[] arguments)
    {
        var result = await Processes.ClustersegAsync(arguments);
        Assert.True(result.ExitCode == ExitCode.Done, result.Error);
        return result;
    }

    private void WriteTumour(string sample, double purity) => Tables.Write(folder[$"in/{sample}.parquet"], $"""
        SELECT '{sample}' AS sample, 'chr' || c AS chromosome, 100000 * i AS position,
               log2(1 + {purity} * ([1, 2, 3, 2, 2, 1, 2, 3, 2, 2, 4, 1, 2, 2][c] / 2 - 1))
                 + (hash(c * 10007 + i) % 1000 + hash(c * 9973 - i) % 1000 - 999.0) / 10000 AS log2
        FROM range(1, 15) a(c), range(1, 201) b(i) ORDER BY c, i
        """);
}
