using System.Text.Json;

namespace ClusterSegmentation.Cli.Tests.Commands;

/// <summary>A small cohort that the real program has simulated and segmented.</summary>
public sealed class SegmentedCohort : IAsyncLifetime
{
    public TempFolder Temp { get; } = new();

    public string Results => Temp["results"];

    /// <summary>The break that most samples share, and those samples.</summary>
    public (string Position, string[] Samples) Recurrent { get; private set; }

    public async Task InitializeAsync()
    {
        await Processes.GetOutputAsync("simulate", "--out", Temp["cohort"], "--samples", "12", "--points", "1000", "--chromosomes", "1", "--changes", "0.001", "--noise", "0.05");
        await Processes.GetOutputAsync("run", Temp["cohort"], "--out", Results);
        var breaks = File.ReadLines(Temp["cohort/_truth/segments.tsv"]).Skip(1).Select(line => line.Split('\t')).Where(row => row[2] != "1");
        Recurrent = breaks.GroupBy(row => row[4], (position, rows) => (position, Samples: rows.Select(row => row[0]).ToArray())).MaxBy(shared => shared.Samples.Length);
    }

    public Task DisposeAsync()
    {
        Temp.Dispose();
        return Task.CompletedTask;
    }
}

public sealed class ResultCommandsTests(SegmentedCohort cohort) : IClassFixture<SegmentedCohort>
{
    [Fact]
    public async Task The_top_window_holds_the_simulated_recurrent_break()
    {
        await Processes.GetOutputAsync("export", cohort.Results, "--format", "tsv", "--table", "recurrent_breakpoints", "--top", "1", "--out", cohort.Temp["top.tsv"]);

        var rows = File.ReadLines(cohort.Temp["top.tsv"]).Select(line => line.Split('\t')).ToArray();

        Assert.Equal(["chromosome", "start", "end", "expected_changes", "n_samples", "rank"], rows[0]);
        var numbers = Array.ConvertAll(Assert.Single(rows[1..])[1..], double.Parse);
        Assert.InRange(JsonSerializer.Deserialize<double>(cohort.Recurrent.Position), numbers[0], numbers[1]);
        Assert.Equal(cohort.Recurrent.Samples.Length, numbers[2], 0.1);
    }

    [Fact]
    public async Task Compare_finds_it_common_to_two_of_its_samples()
    {
        var (position, samples) = cohort.Recurrent;

        using var json = JsonDocument.Parse(await Processes.GetOutputAsync("compare", cohort.Results, "--region", "1", "--samples", $"{samples[0]},{samples[1]}", "--json"));

        Assert.InRange(json.RootElement.GetProperty("common").GetProperty("probability").GetDouble(), 0.99, 1);
        Assert.Equal(position, json.RootElement.GetProperty("common").GetProperty("position").GetRawText());
        Assert.Equal(0, json.RootElement.GetProperty("shift").GetProperty("bases").GetProperty("best").GetInt64());
    }

    [Fact]
    public async Task The_threshold_decides_the_calls()
    {
        string[] export = ["export", cohort.Results, "--format", "vcf", "--sample", cohort.Recurrent.Samples[0]];

        Assert.Contains("\t<DEL>\t", await Processes.GetOutputAsync(export));
        Assert.DoesNotContain("\t<DEL>\t", await Processes.GetOutputAsync([.. export, "--threshold", "5"]));
    }

    [Theory]
    [InlineData("--table has no effect", "export", "--format", "seg", "--table", "models")]
    [InlineData("--posteriors full", "export", "--format", "tsv", "--table", "segment_posteriors")]
    [InlineData("'nobody'", "compare", "--region", "1", "--samples", "tumour01,nobody")]
    public async Task Bad_usage_names_the_remedy_and_writes_nothing(string expected, params string[] arguments)
    {
        var result = await Processes.ClustersegAsync([.. arguments, cohort.Results]);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(expected, result.Error);
    }
}
