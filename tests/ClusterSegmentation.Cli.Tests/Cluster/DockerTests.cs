using System.Diagnostics;
using System.Text.Json;

namespace ClusterSegmentation.Cli.Tests.Cluster;

public sealed class DockerTests : IDisposable
{
    private readonly TempFolder folder = new();

    [SkippableFact]
    public async Task The_compose_file_is_valid()
    {
        var result = await Processes.RunAsync(Needs.Program("docker-compose"), "--file", ComposeFile.Location, "config", "--quiet");

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
    }

    [SkippableTheory]
    [InlineData("run", "0", 0, 1)]
    [InlineData("run", "3", 3, 1)]
    [InlineData("run", "2", 2, 1)]
    [InlineData("worker", "2", 2, 1)]
    [InlineData("run", "$((start < 3 ? 137 : 0))", 0, 3)]
    [InlineData("run", "1", 1, 20)]
    [InlineData("worker", "$((start < 25 ? 137 : 0))", 0, 25)]
    public async Task A_container_ends_only_with_the_final_outcome(string command, string code, int final, int starts)
    {
        var result = await ContainerAsync($"echo started; return {code}", command);

        Assert.Equal((final, starts), (result.ExitCode, result.Output.Count('\n')));
    }

    [SkippableFact]
    public async Task A_run_with_no_segmented_profile_exits_with_3_and_has_the_state_failed()
    {
        await Processes.GetOutputAsync(
            "simulate", "--out", folder["in"], "--samples", "1", "--chromosomes", "24", "--points", "12000",
            "--depth", "100", "--gc-bias", "0.3");
        const string Run = "run in --out out --sample-sheet in/_truth/sample_sheet.tsv";
        var program = $"'{Processes.Clusterseg}' \"$@\"";
        async Task<(string, bool)> GetStateAsync()
        {
            var status = JsonElement.Parse(await Processes.GetOutputAsync("status", folder["out"], "--json"));
            return (status.GetProperty("state").GetString(), status.GetProperty("complete").GetBoolean());
        }

        var failed = await ContainerAsync(program, $"{Run} --memory 1M");

        // The female sample's Y is masked, which is not a success.
        Assert.Equal(["failed|23", "masked|1"], Tables.Query(
            $"SELECT status, count(*) FROM {Tables.From(folder["out"], "profiles")} GROUP BY ALL ORDER BY ALL"));
        Assert.Equal(3, failed.ExitCode);
        Assert.Contains("Failed after", failed.Error);
        Assert.Equal(("failed", false), await GetStateAsync());

        Assert.Equal(0, (await ContainerAsync(program, Run)).ExitCode);
        Assert.Equal(("complete", true), await GetStateAsync());
    }

    [SkippableTheory]
    [InlineData("--out . --restart")]
    [InlineData("--restart true --out .")]
    [InlineData("--out . --restart=true")]
    public async Task Restart_holds_until_the_earlier_run_is_replaced_and_never_again(string options)
    {
        // The first start dies before it discards anything, the second half way, and the third after it.
        const string Program = """
            echo "$* ${CLUSTERSEG_RESTART:-}"
            [[ $* == *--restart* ]] || return 0
            ((start == 2)) && rm run.json
            ((start == 3)) && echo '{ "run_id": "new" }' > run.json
            return 137
            """;
        await File.WriteAllTextAsync(folder["run.json"], """{ "run_id": "old" }""");

        var first = await ContainerAsync(Program, $"run {options}");
        var afterReboot = await ContainerAsync(Program, $"run {options}");

        Assert.Equal(string.Concat(Enumerable.Repeat($"run {options} \n", 3)) + "run --out . false\n", first.Output);
        Assert.Equal("run --out . false\n", afterReboot.Output);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Runs the entry point with a shell function for the program, and without its pauses.</summary>
    private Task<ProcessResult> ContainerAsync(string program, string arguments)
    {
        var script = $"clusterseg() {{ {program}; }}; sleep() {{ :; }}; source \"$0\" {arguments}";
        var entry = Repository.PathOf("docker", "until-complete");
        return Processes.RunAsync(new ProcessStartInfo(Needs.Program("bash"), ["-c", script, entry])
        {
            WorkingDirectory = folder.Root,
            Environment = { ["TMPDIR"] = folder.Root },
        });
    }
}
