using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tests.Simulation;

public sealed class SimulationTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData(50.0)]
    public async Task The_shards_hold_the_drawn_points_and_the_truth_is_not_an_input(double? depth)
    {
        var design = new CopyNumberDesign { Samples = 3, Points = 70_000, Chromosomes = 3, Depth = depth };

        var summary = await Simulator.WriteAsync(design, 4, temp.Root, shardRows: 100_000);

        Assert.Equal(new SimulationSummary(2, 9, 210_000), summary);
        Assert.Equal(design.Draw(4).SelectMany(p => p.Values).ToArray(), ValuesIn(temp.Root));
        Assert.Equal(1 + design.Draw(4).Sum(p => p.Truth.Count), File.ReadLines(temp["_truth/segments.tsv"]).Count());
    }

    [Fact]
    public async Task The_example_cohort_is_what_its_documented_command_makes()
    {
        var drawn = new CopyNumberDesign { Samples = 8, Points = 8000, Noise = 0.25 }.Draw(1).SelectMany(p => p.Values).ToArray();

        Assert.Equal(drawn, ValuesIn(Repository.PathOf("examples", "cohort")), (a, b) => Math.Abs(a - b) < 2e-4);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(100)]
    [InlineData(5000)]
    public void The_truth_tiles_every_profile_with_real_changes(int points)
    {
        var profiles = new CopyNumberDesign { Samples = 20, Points = points, Chromosomes = 24, Changes = 3 }.Draw(points).ToList();

        Assert.Equal(20 * points, profiles.Sum(p => p.Values.Length));
        Assert.All(profiles, p =>
        {
            Assert.Equal((1, p.Values.Length), (p.Truth[0].FirstIndex, p.Truth[^1].LastIndex));
            Assert.All(p.Truth.Zip(p.Truth.Skip(1)), pair => Assert.True(pair.Second.FirstIndex == pair.First.LastIndex + 1 && pair.Second.Mean != pair.First.Mean));
        });
    }

    [Fact]
    public void Points_scatter_around_the_truth_and_samples_share_breakpoints()
    {
        var profiles = new CopyNumberDesign { Samples = 40, Points = 2000, Chromosomes = 1, Noise = 0.2, Outliers = 0 }.Draw(9).ToList();

        var errors = profiles.SelectMany(p => p.Truth.SelectMany(s => p.Values[(s.FirstIndex - 1)..s.LastIndex].Select(v => v - s.Mean))).ToList();

        Assert.Equal(0, errors.Average(), 0.003);
        Assert.Equal(0.2, Math.Sqrt(errors.Average(e => e * e)), 0.015);
        Assert.InRange(profiles.SelectMany(p => p.Truth.Skip(1)).CountBy(s => s.FirstIndex).Max(shared => shared.Value), 8, 34);
        Assert.All(new CopyNumberDesign { Changes = 0, Points = 500 }.Draw(9), p => Assert.Equal(0, p.Truth.Single().Mean));
    }

    [Fact]
    public async Task Only_an_earlier_simulations_own_files_are_replaced()
    {
        await Simulator.WriteAsync(new CopyNumberDesign { Samples = 3, Points = 50 }, 1, temp["ours"], shardRows: 1);
        File.WriteAllText(temp["ours/notes.txt"], "mine");

        await Simulator.WriteAsync(new CopyNumberDesign { Samples = 1, Points = 50 }, 2, temp["ours"]);

        Assert.Equal(["notes.txt", "simulated-00001.parquet"], Directory.GetFiles(temp["ours"]).Select(Path.GetFileName).Order());
        await Assert.ThrowsAsync<UserErrorException>(() => Simulator.WriteAsync(new PaperDesign(), 1, temp.Root));
        await Assert.ThrowsAsync<UserErrorException>(() => Simulator.WriteAsync(new CopyNumberDesign { Noise = double.NaN }, 1, temp["new"]));
        Assert.Equal([temp["ours"]], Directory.GetFileSystemEntries(temp.Root));
    }

    [Fact]
    public void On_the_papers_design_icl_finds_seven_segments_and_bic_does_not()
    {
        var profiles = new PaperDesign { Runs = 100 }.Draw(1, lambda: 6).ToList();

        var posteriors = profiles.ConvertAll(p => ExactPosterior.Compute(p.Values, [], new PoissonModel(1, 1), new() { MaxSegments = 20, Engine = EngineChoice.Dense }));

        Assert.Equal([(1, 1), (21, 7), (29, 1), (68, 7), (82, 1), (115, 7), (135, 1)], profiles[0].Truth.Select(s => (s.FirstIndex, (int)s.Mean)));
        Assert.InRange(posteriors.Count(p => p.KIcl == 7), 93, 100);
        Assert.InRange(posteriors.Count(p => p.KBicM == 7), 78, 97);
        Assert.InRange(posteriors.Count(p => p.KBic == 7), 0, 3);
    }

    private static double[] ValuesIn(string folder)
    {
        var values = new List<double>();
        foreach (var file in InputFiles.Find([folder], []))
        {
            var shard = new ShardReader(InputBytes.Of(file.Path), new InputOptions());
            for (var group = 0; group < shard.RowGroupCount; group++)
            {
                values.AddRange(shard.Read(group).SelectMany(slice => slice.Value.ToArray()));
            }
        }

        return [.. values];
    }
}
