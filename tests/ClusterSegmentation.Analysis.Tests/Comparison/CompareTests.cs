using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using Xunit.Abstractions;

namespace ClusterSegmentation.Analysis.Tests.Comparison;

public sealed class CompareTests(ITestOutputHelper log) : IDisposable
{
    private readonly ProbedCohort cohort = new();
    private readonly Draws draws = new(11);

    public void Dispose() => cohort.Dispose();

    [Fact]
    public async Task A_local_location_has_a_flat_prior_between_its_neighbours_and_a_doubtful_one_is_named()
    {
        cohort.Add("a", draws.Steps(0.05, (20, 0), (30, 1), (50, 2)));
        cohort.Add("b", draws.Steps(0.05, (50, 1), (50, 2)));
        cohort.Profiles[0] = StoredCohort.WithExistence(cohort.Profiles[0], 1, 0.6);

        var result = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 401, 600)).Compare(["a", "b"]);

        Assert.Equal(1.0 / 20, result.Common!.PriorAgreement, 1e-12);
        Assert.Equal([0.6, 1], result.Samples.Select(s => Math.Round(s.ChangePoints.Single().Existence!.Value, 6)));
        Assert.Contains("may not be real", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData(SegmentationPrior.Uniform, 2)]
    [InlineData(SegmentationPrior.Uniform, 3)]
    [InlineData(SegmentationPrior.Homogeneous, 2)]
    [InlineData(SegmentationPrior.Homogeneous, 4)]
    public async Task It_matches_enumeration_on_tiny_profiles(SegmentationPrior prior, int group)
    {
        long[] probes = [3, 10, 12, 25, 40, 41, 60, 77, 80, 95, 99];
        var random = new Random(group);
        for (var s = 0; s < 120; s++)
        {
            var (first, segments) = (random.Next(3, 7), random.Next(2, 5));
            cohort.Settings = new()
            {
                Preset = Preset.Paper,
                Model = ModelChoice.GaussianMean,
                Hyperparameters = new Dictionary<string, double> { ["mu0"] = 0, ["n0"] = 0.1, ["variance"] = 1 },
                Inference = new() { Prior = prior, Segments = segments },
            };
            cohort.Add(
                $"s{s:000}",
                draws.Steps(1, (first, 0), (9 - first, 1 + (5 * random.NextDouble())), (2, segments > 2 ? -3 : 3)),
                probes);
        }

        var region = new Region("1", 11, 70);
        var comparer = new ChangePointComparer(await cohort.StoreAsync(), region) { PriorProbability = 0.3 };
        var usable = cohort.Profiles
            .Where(p => p.Result!.ChangePoints.Count(c => comparer.Region.Holds(probes[c.Index - 1])) == 1)
            .Chunk(group).Where(c => c.Length == group).ToList();
        Assert.True(usable.Count >= 15);
        var worst = 0.0;
        foreach (var profiles in usable)
        {
            double Agreement(bool withData) => profiles.Select(p => Enumerate(p, comparer.Region, prior, withData))
                .Aggregate((a, b) => [.. a.Zip(b, (x, y) => x * y)]).Sum();
            var (posterior, before) = (Agreement(true), Agreement(false));
            var odds = 0.3 / 0.7 * ((1 - before) / before) * (posterior / (1 - posterior));

            var found = comparer.Compare([.. profiles.Select(p => p.Key.Sample)]);

            worst = Math.Max(worst, Math.Abs((odds / (1 + odds)) - found.Common!.Probability));
            Assert.Equal(before, found.Common.PriorAgreement, 1e-12);
            Assert.Equal(group == 2, found.Shift is not null);
            if (found.Shift is { } shift)
            {
                var a = Enumerate(profiles[0], comparer.Region, prior, true);
                var b = Enumerate(profiles[1], comparer.Region, prior, true);
                var pairs = (from i in Enumerable.Range(0, a.Length)
                             from j in Enumerable.Range(0, b.Length)
                             select (Points: j - i, Bases: probes[j] - probes[i], P: a[i] * b[j])).ToList();
                Assert.All(pairs.GroupBy(p => p.Points), g => Assert.Equal(
                    g.Sum(p => p.P), shift.Posterior.Where(s => s.Points == g.Key).Sum(s => s.Probability), 1e-4));
                AssertInterval(shift.Points, [.. pairs.Select(p => ((long)p.Points, p.P))]);
                AssertInterval(shift.Bases, [.. pairs.Select(p => (p.Bases, p.P))]);
            }
        }

        log.WriteLine($"Largest error in {usable.Count} comparisons: {worst:G2}");
        Assert.InRange(worst, 0, 1e-4);
    }

    [Fact]
    public async Task It_tells_a_shared_change_from_one_shifted_by_ten_points()
    {
        var random = new Random(1);
        for (var pair = 0; pair < 200; pair++)
        {
            var (at, shift) = (random.Next(80, 111), pair % 2 * 10);
            cohort.Add($"a{pair}", draws.Steps(1, (at, 0), (200 - at, 3)));
            cohort.Add($"b{pair}", draws.Steps(1, (at + shift, 0), (200 - at - shift, 3)));
        }

        var comparer = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 500, 1500));
        var answers = Enumerable.Range(0, 200).Select(pair => comparer.Compare([$"a{pair}", $"b{pair}"])).ToList();

        // A pair that gets no answer keeps the prior.
        var scores = answers.Index().ToLookup(a => a.Index % 2 == 0, a => a.Item.Common?.Probability ?? 0.5);
        var auc = scores[true]
            .Average(shared => scores[false].Average(shifted => (1 + Math.Sign(shared - shifted)) / 2.0));
        var covered = answers.Index()
            .Count(a => a.Item.Shift?.Points is { } p && p.Lower <= a.Index % 2 * 10 && p.Upper >= a.Index % 2 * 10);
        log.WriteLine($"AUC {auc:0.0000}; {answers.Count(a => a.Common is null)} unanswered; "
            + $"the shift's interval holds the truth in {covered} of 200");
        Assert.InRange(auc, 0.95, 1);
        Assert.InRange(covered, 185, 200);
    }

    [Fact]
    public async Task Samples_that_cannot_be_compared_say_why_and_take_no_part()
    {
        cohort.Add("a", Step());
        cohort.Add("b", Step());
        cohort.Add("flat", draws.Steps(0.1, (100, 0)));
        cohort.Add("focal", draws.Steps(0.1, (45, 0), (10, 1), (45, 0)));
        cohort.Add("offset", Step(), Enumerable.Range(1, 100).Select(i => (10L * i) + 1));
        cohort.Add("short", draws.Steps(0.1, (10, 0)));
        cohort.Profiles.Add(StoredCohort.Failed(new("spoilt", "1"), "no usable points"));
        var comparer = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 300, 700));

        var all = comparer.Compare(comparer.Folder.Samples);

        Assert.Equal(
            [
                SampleStatus.Compared, SampleStatus.Compared, SampleStatus.NoChange, SampleStatus.SeveralChanges,
                SampleStatus.OtherProbes, SampleStatus.NoData, SampleStatus.Failed,
            ],
            all.Samples.Select(s => s.Status));
        Assert.Equal(comparer.Compare(["a", "b"]).Common, all.Common);
        Assert.Equal(510, all.Common!.Position);
        Assert.All(comparer.Folder.Samples.Skip(2), other => Assert.Null(comparer.Compare(["a", other]).Common));
        Assert.Null((comparer with { SharedProbes = true }).Compare(["a", "offset"]).Common);
        Assert.Null((comparer with { Region = new Region("1", 505, 515) }).Compare(["a", "b"]).Common);
    }

    [Fact]
    public async Task A_missing_probe_is_bridged_only_on_request()
    {
        cohort.Add("a", Step());
        cohort.Add(
            "b",
            [.. Step().Where((_, i) => i != 50)],
            Enumerable.Range(1, 100).Where(i => i != 51).Select(i => 10L * i));
        var comparer = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 300, 700));

        var common = (comparer with { SharedProbes = true }).Compare(["a", "b"]).Common!;

        Assert.Null(comparer.Compare(["a", "b"]).Common);
        Assert.Equal(520, common.Position);
        Assert.InRange(common.Probability, 0.999, 1);

        // Of the 41 locations in a and the 40 in b, two and one fall before the shared probe at 520.
        Assert.Equal((39 + 2) / (41.0 * 40), common.PriorAgreement, 1e-12);
    }

    [Fact]
    public async Task Hundreds_of_samples_do_not_underflow_and_a_dissenter_is_named()
    {
        for (var s = 0; s < 300; s++)
        {
            cohort.Add($"s{s}", Step());
        }

        cohort.Add("apart", draws.Steps(0.1, (52, 0), (48, 1)));
        var comparer = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 300, 700));

        var agreeing = comparer.Compare([.. comparer.Folder.Samples.Except(["apart"])]);
        var all = comparer.Compare(comparer.Folder.Samples);

        Assert.Equal((1, 510), (agreeing.Common!.Probability, agreeing.Common.Position));
        Assert.Empty(agreeing.Notes);
        Assert.True(
            all.Common!.Probability == 0 || all.Notes.Any(note => note.Contains("apart", StringComparison.Ordinal)));
        Assert.InRange(comparer.Compare(["s0", "apart"]).Common!.Probability, 0, 1e-4);
    }

    [Fact]
    public async Task A_region_may_span_the_parts_of_a_split_chromosome()
    {
        foreach (var sample in new[] { "a", "b" })
        {
            cohort.Add(sample, draws.Steps(0.1, (30, 0)));
            cohort.Add(sample, Step(), Enumerable.Range(1, 100).Select(i => 5000L + i), part: 2);
        }

        var folder = await cohort.StoreAsync();
        var common = new ChangePointComparer(folder, Region.Parse("chr1", folder)).Compare(["a", "b"]).Common!;

        Assert.Equal(5051, common.Position);
        Assert.Equal(1.0 / 99, common.PriorAgreement, 1e-12);
    }

    [Fact]
    public async Task Samples_may_spell_the_chromosome_differently()
    {
        cohort.Add("a", Step());
        cohort.Profiles.Add(cohort.Profiles[0] with { Key = new("b", "chr1") });

        var found = new ChangePointComparer(await cohort.StoreAsync(), new Region("1", 300, 700)).Compare(["a", "b"]);

        Assert.Equal(510, found.Common?.Position);
    }

    [Theory]
    [InlineData("1:20-10")]
    [InlineData("1:1e3-2e3")]
    [InlineData("1:5")]
    [InlineData("1:1-99999999999999999999")]
    [InlineData("2:1-10")]
    public async Task A_bad_region_is_refused(string text)
    {
        cohort.Add("a", [1]);
        var folder = await cohort.StoreAsync();

        Assert.Throws<UserErrorException>(() => Region.Parse(text, folder));
        Assert.Equal(new Region("1", 1000, 2_000_000), Region.Parse("chr1:1,000-2,000,000", folder));
    }

    private static void AssertInterval(ShiftEstimate found, List<(long Shift, double P)> pairs)
    {
        long Quantile(double level) => pairs.Select(p => p.Shift).Order()
            .First(shift => pairs.Where(p => p.Shift <= shift).Sum(p => p.P) >= level);

        Assert.Equal(
            (Math.Min(found.Best, Quantile(0.025)), Math.Max(found.Best, Quantile(0.975))),
            (found.Lower, found.Upper));
        Assert.Equal(
            pairs.Where(p => p.Shift >= found.Lower && p.Shift <= found.Upper).Sum(p => p.P), found.Mass, 1e-4);
    }

    /// <summary>
    /// The location of the region's change-point by point, from every segmentation into K under unit variance and n0 =
    /// 0.1.
    /// </summary>
    private static double[] Enumerate(ProfileRecord profile, Region region, SegmentationPrior prior, bool withData)
    {
        var (values, probes) = (profile.Values.ToArray(), profile.Starts.ToArray());
        var number = profile.Result!.ChangePoints.Single(c => region.Holds(probes[c.Index - 1])).Number;
        double Weight(double[] run) => (prior == SegmentationPrior.Homogeneous ? 1.0 / run.Length : 1)
            * (withData ? Math.Exp(Math.Pow(run.Sum(), 2) / (run.Length + 0.1) / 2) / Math.Sqrt(run.Length + 0.1) : 1);

        var location = new double[values.Length];
        for (var cuts = 0; cuts < 1 << (values.Length - 1); cuts++)
        {
            int[] edges =
                [0, .. Enumerable.Range(1, values.Length - 1).Where(b => ((cuts >> (b - 1)) & 1) == 1), values.Length];
            if (edges.Length == profile.Result.Posterior.SelectedK + 1 && region.Holds(probes[edges[number]]))
            {
                location[edges[number]] += edges.Zip(edges[1..])
                    .Aggregate(1.0, (product, edge) => product * Weight(values[edge.First..edge.Second]));
            }
        }

        return [.. location.Select(p => p / location.Sum())];
    }

    private double[] Step() => draws.Steps(0.1, (50, 0), (50, 1));
}
