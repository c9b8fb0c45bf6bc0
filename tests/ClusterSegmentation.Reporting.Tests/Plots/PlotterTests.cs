using System.Buffers.Binary;
using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Reporting.Genome;
using ClusterSegmentation.Reporting.Plots;

namespace ClusterSegmentation.Reporting.Tests.Plots;

public sealed class PlotterTests : IDisposable
{
    private static readonly PlotRequest Whole = new("A");

    private readonly StoredCohort cohort = new();
    private readonly double[] values = new Draws(1).Steps(0.2, (60, 0.3), (20, 1.3), (40, 0.3));

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Every_mark_lies_where_the_axes_say()
    {
        var profile = Profile(values, new SegmenterSettings { Inference = new InferenceOptions { SegmentPosteriors = true } });
        var (result, baseline) = (profile.Result, cohort.Commit([profile], PosteriorDetail.Full).Open().ReadSamples().Single().Profiles[0].Baseline);

        var picture = new Picture(cohort, Whole with { Chromosome = "7" });

        Assert.Equal(3, result.Segments.Count);
        Close(values.Select(v => v - baseline), picture.Dots("points").Select(p => p.Y));
        Close(Enumerable.Range(1, 120).Select(i => (double)i), picture.Dots("points").Select(p => p.X));
        Close(result.Segments.Select(s => s.Level.Mean - baseline), picture.Boxes("segments").Select(b => (b.Top + b.Bottom) / 2));
        Close(result.Segments.Select(s => (double)s.LastIndex), picture.Boxes("segments").Select(b => b.Right));
        Close(result.Segments.Select(s => s.Level.Upper - baseline), picture.Boxes("level-intervals").Select(b => b.Top));
        Close(result.ChangePoints.Select(c => c.Interval.FirstIndex - 1.0), picture.Boxes("change-point-intervals").Select(b => b.Left));
        Close(result.ChangePoints.Select(c => (double)c.Interval.LastIndex), picture.Boxes("change-point-intervals").Select(b => b.Right));
        Close(result.ChangePoints.SelectMany(c => c.Location).Select(l => l.Probability).Where(p => p > 0.01), picture.Boxes("change-point-posteriors", yPanel: 1).Select(b => b.Top).Where(p => p > 0.01));
        Close(result.Posterior.ChangeProbability.ToArray().Where(p => p > 0.01), picture.Boxes("change-probability", yPanel: 2).Select(b => b.Top).Where(p => p > 0.01));
        Assert.All(["posterior-mean", "criterion-bic", "criterion-icl", "criterion-bic_m"], group => Assert.True(picture.Has(group), group));
        Assert.Contains("Position on chr7 (Mb)", picture.Words);
        Assert.Contains($"icl (K = {result.Posterior.KIcl})", picture.Words);
        Assert.Contains(picture.Boxes("segment-probabilities", 4, 4), cell => cell.Left < 61 && 61 < cell.Right && cell.Bottom < 80 && 80 < cell.Top);
        Assert.Empty(picture.Warnings);
    }

    [Fact]
    public void A_long_profile_is_thinned_and_keeps_a_lone_spike()
    {
        var many = new Draws(2).Steps(0.2, (20_000, 0), (20_000, 1));
        (many[777], many[31_000]) = (-2, 3);
        cohort.Commit([StoredCohort.Profile(new ProfileKey("A", "1"), many)]);

        var picture = new Picture(cohort, Whole with { Calls = new CallSettings { Baseline = 0 } });

        var dots = picture.Dots("points");
        Assert.InRange(dots.Count, 1000, many.Length / 2);
        Close([-2, 3], [dots.Min(p => p.Y), dots.Max(p => p.Y)]);
        Close([0.078, 3.1], [dots.MinBy(p => p.Y).X, dots.MaxBy(p => p.Y).X]);
        Assert.False(picture.Has("segment-probabilities"));
    }

    [Fact]
    public void Codes_for_a_depth_of_zero_are_counted_at_the_edge_and_flatten_nothing()
    {
        Array.Fill(values, -1022, 20, 6);
        values[100] = 40;
        cohort.Commit([Profile(values)]);

        var picture = new Picture(cohort, Whole with { Calls = new CallSettings { Baseline = 0 } });

        Assert.Contains("6 below the axis (to −1022)", picture.Words);
        Assert.Contains("1 above the axis (to 40)", picture.Words);
        Close(values.Where(v => Math.Abs(v) < 10), picture.Dots("points").Select(p => p.Y));
    }

    [Fact]
    public void Linear_values_and_weighted_counts_are_drawn_on_the_scale_of_their_segments()
    {
        double[] ratios = [.. values.Select(double.Exp2)];
        double[] weights = [.. values.Select((_, i) => 1.0 + (i % 3))];
        double[] counts = [.. ratios.Zip(weights, (ratio, weight) => Math.Round(20 * ratio * weight))];
        ratios[5] = 0;
        cohort.Commit([StoredCohort.Profile(new ProfileKey("A", "1"), ratios, kind: ValueKind.Linear), StoredCohort.Profile(new ProfileKey("B", "1"), counts, kind: ValueKind.Count, weights: weights)]);

        var linear = new Picture(cohort, Whole with { Calls = new CallSettings { Baseline = 0 } });
        var counted = new Picture(cohort, new PlotRequest("B"));

        Close(values.Where((_, i) => i != 5), linear.Dots("points").Select(p => p.Y));
        Assert.Contains("1 below the axis (to a depth of 0)", linear.Words);
        Close(counts.Zip(weights, (count, weight) => count / weight), counted.Dots("points").Select(p => p.Y));
        Assert.Contains("Count per unit of weight", counted.Words);
    }

    [Fact]
    public void The_genome_has_its_chromosomes_in_order_and_names_those_that_failed()
    {
        cohort.Commit([Profile(values, chromosome: "chr10"), Profile(values, chromosome: "chr2"), StoredCohort.Failed(new ProfileKey("A", "chrY"), "No usable points.")]);

        var picture = new Picture(cohort, Whole);

        Assert.Equal(["2", "10"], picture.Words.Where(word => word is "2" or "10" or "Y").TakeLast(2));
        Close([1, 61, 81, 121, 181, 201], picture.Boxes("segments", xPanel: 1).Select(b => b.Left));
        Assert.Contains("Position along the genome (Mb)", picture.Words);
        Assert.Contains("chrY failed", Assert.Single(picture.Warnings));
        Assert.Contains("No usable points.", Assert.Throws<UserErrorException>(() => new Picture(cohort, Whole with { Chromosome = "Y" })).Message);
    }

    [Fact]
    public void A_region_shows_only_its_points()
    {
        cohort.Commit([Profile(values)]);

        var picture = new Picture(cohort, Whole with { Chromosome = "chr7", Window = new Interval(55.5e6, 65.5e6) });

        Close(Enumerable.Range(56, 10).Select(i => (double)i), picture.Dots("points").Select(p => p.X));
        Assert.Contains("from 1000000 to 120000000", Assert.Throws<UserErrorException>(() => new Picture(cohort, Whole with { Chromosome = "7", Window = new Interval(2e8, 3e8) })).Message);
    }

    [Fact]
    public void A_run_with_no_points_still_shows_its_segments()
    {
        cohort.Commit([Profile(values)], PosteriorDetail.None).Describe(run => run with { Complete = false });

        var picture = new Picture(cohort, Whole);

        Assert.Equal(3, picture.Boxes("segments", xPanel: 1).Count);
        Assert.False(picture.Has("points"));
        Assert.Collection(picture.Warnings, w => Assert.Contains("unfinished", w), w => Assert.Contains("--posteriors none", w));
    }

    [Theory]
    [InlineData(new[] { 0.5 })]
    [InlineData(new[] { 0.5, -3 })]
    [InlineData(new[] { 2.0, 2, 2, 2, 2, 2, 2, 2 })]
    [InlineData(new[] { 1e-9, 3e-9, 2e-9, 4e-9 })]
    [InlineData(new[] { 1e12, 3e12, 2e12, 4e12 })]
    public void Tiny_constant_and_oddly_scaled_profiles_show_every_point(double[] few)
    {
        cohort.Commit([StoredCohort.Profile(new ProfileKey("A", "1"), few, new SegmenterSettings { Preset = Preset.Paper }, ValueKind.Unknown)]);

        var dots = new Picture(cohort, Whole with { Calls = new CallSettings { Baseline = 0 } }).Dots("points");

        Close(few.Select(v => v / few.Max()), dots.Select(p => p.Y / few.Max()));
    }

    [Fact]
    public void Names_stay_text()
    {
        const string Name = "<script>&x_{1}^{2}\u0001";
        cohort.Commit([StoredCohort.Profile(new ProfileKey(Name, "</text>"), values)]);

        var picture = new Picture(cohort, new PlotRequest(Name));

        Assert.Contains("<script>&x_{1}^{2}\uFFFD, chromosome </text>", picture.Words);
        Assert.DoesNotContain("<script", picture.Text);
    }

    [Fact]
    public void A_PNG_is_180_mm_wide_and_holds_the_picture()
    {
        var figure = Plotter.Draw(cohort.Commit([Profile(values)]).Open(), Whole, _ => { });

        var png = figure.ToPng(dpi: 100);

        Assert.Equal("PNG"u8, png.AsSpan(1, 3));
        Assert.Equal(709, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)));
        Assert.InRange(png.Length, 20_000, 500_000);
    }

    private static ProfileRecord Profile(double[] values, SegmenterSettings? settings = null, string chromosome = "chr7")
    {
        long[] positions = [.. Enumerable.Range(1, values.Length).Select(i => i * 1_000_000L)];
        return StoredCohort.Profile(new ProfileKey("A", chromosome), values, settings, starts: positions, ends: positions);
    }

    private static void Close(IEnumerable<double> expected, IEnumerable<double> drawn) =>
        Assert.Equal(expected, drawn, (a, b) => Math.Abs(a - b) < 0.01);
}
