using System.Diagnostics;
using System.Numerics;
using ClusterSegmentation.Cli.Commands;
using ClusterSegmentation.Cli.Running;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Cli.Tests.Commands;

public sealed class RunCommandTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task The_Coriell_lines_finish_on_a_vector_kernel_and_DuckDB_opens_every_table()
    {
        var result = await Processes.ClustersegAsync("run", Needs.Shared("data", "coriell.parquet"), "--out", temp["out"], "--posteriors", "full");

        Assert.Equal((0, ""), (result.ExitCode, result.Output));
        Assert.EndsWith($"clusterseg report {temp["out"]}", result.Error.TrimEnd());
        Assert.Equal(345, Tables.Select(temp["out"], "profiles", "sample", $"status = 'ok' AND (kernel <> 'scalar') = {Vector.IsHardwareAccelerated}").Count);
        Assert.All(Tables.Names.Append("segment_posteriors"), table => Assert.NotEmpty(Tables.Select(temp["out"], table, "*")));
        Tables.AssertSound(temp["out"]);
        Assert.Contains("345 done, 0 running, 0 waiting, 0 failed", (await Processes.ClustersegAsync("status", temp["out"])).Output);
    }

    [Fact]
    public async Task Flags_override_variables_which_override_the_file_and_a_bad_shard_gives_exit_3()
    {
        Tables.Write(temp["in/good.parquet"], Tables.Cohort(1, 1, 30));
        await File.WriteAllTextAsync(temp["in/bad.parquet"], "PAR1 and no more");
        await File.WriteAllTextAsync(temp["run.conf"], "clusterseg { criterion = bic, credibility = 0.5, max-segments = 5, hyper { n0 = 0.25 } }");
        var start = new ProcessStartInfo(Processes.Clusterseg, ["run", temp["in"], "--config", temp["run.conf"], "--max-segments", "7"])
        {
            Environment = { ["CLUSTERSEG_CREDIBILITY"] = "0.8", ["CLUSTERSEG_MAX_SEGMENTS"] = "6", ["CLUSTERSEG_OUT"] = temp["out"] },
        };

        var result = await Processes.RunAsync(start);

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("bad.parquet", result.Error);
        var settings = RunManifest.Read(temp["out"]).Settings;
        Assert.Equal(("bic", "0.8", "7", "n0=0.25"), (settings["criterion"], settings["credibility"], settings["max-segments"], settings["hyper"]));
        Assert.Equal(["7"], Tables.Select(temp["out"], "profiles", "max_segments"));
    }

    [Fact]
    public async Task A_dry_run_prints_its_estimates_and_writes_nothing()
    {
        var result = await Processes.ClustersegAsync("run", Tables.Write(temp["in.parquet"], Tables.Cohort(3, 4, 50)), "--out", temp["out"], "--dry-run");

        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"(?s)Profiles +12\s.*Points +600 .*Estimated time +\d.*Estimated memory +\d", result.Output);
        Assert.False(Path.Exists(temp["out"]));
    }

    [Fact]
    public void Every_shipped_config_file_is_valid_and_leaves_the_results_as_they_are()
    {
        var files = Directory.GetFiles(Repository.PathOf("config"), "*.conf");

        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.Empty(new Batch.Settings.RunSettings(Options("--config", file).Get).Differences(Request().Settings.Text)));
        Assert.Equal(Request().Host.Workers, Request("--config", Repository.PathOf("config", "local.conf")).Host.Workers);
    }

    [Theory]
    [InlineData("clusterseg { worker = 2 }", "sets 'worker'")]
    [InlineData("clusterseg { journal = \"postgresql://u:hunter2@h/d\" ] ${", "not valid HOCON")]
    [InlineData("clusterseg { workers = many }", "--workers cannot be 'many'")]
    public void A_bad_config_file_is_refused_with_its_fault(string content, string expected)
    {
        File.WriteAllText(temp["run.conf"], content);

        var message = Assert.Throws<UserErrorException>(() => Request("--config", temp["run.conf"])).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_url_given_as_an_input_is_refused_without_its_password() =>
        Assert.DoesNotContain("hunter2", Assert.Throws<UserErrorException>(() => Request("postgresql://u:hunter2@h/d")).Message);

    private static System.CommandLine.ParseResult Parse(string[] arguments) => new RunCommand().Build().Parse(["in.parquet", "--out", "out", .. arguments]);

    private static LayeredOptions Options(params string[] arguments) => new(Parse(arguments), RunOptionSet.FileKeys);

    private static Batch.RunRequest Request(params string[] arguments) => RunOptionSet.Read(Parse(arguments).GetValue<string[]>("INPUT"), Options(arguments));
}
