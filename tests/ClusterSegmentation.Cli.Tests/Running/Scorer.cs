namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>The scorer that comes with the public data.</summary>
internal static class Scorer
{
    /// <summary>What it prints for a result folder in one of its modes.</summary>
    public static async Task<string> RunAsync(string folder, params string[] mode)
    {
        var export = mode[0] == "acgh" ? "seg" : "tsv --table change_points";
        var score = await Processes.RunAsync(
            Needs.Program("sh"),
            [
                "-c", $"""program=$1 folder=$2; shift 2; "$program" export "$folder" --format {export} | "$@" """, "sh",
                Processes.Clusterseg, folder, Needs.Program("python3"), Needs.Shared("tools", "score"), .. mode,
            ]);
        Assert.True(score.ExitCode == 0, score.Error);
        return score.Output;
    }
}
