using ClusterSegmentation.Inference.Tests.Alleles;
using ClusterSegmentation.Inference.Tests.Pipeline;

namespace ClusterSegmentation.Inference.Tests.Joint;

public class JointTests
{
    [Fact]
    public void Changes_too_faint_for_one_sample_are_found_at_shared_places()
    {
        var chromosomes = Enumerable.Range(0, 6)
            .Select(c => Enumerable.Range(0, 8).Select(s => Steps(8 * c + s, (300, 0), (300, 0.3))).ToArray())
            .ToArray();
        var samples = Enumerable.Range(0, 8).Select(s => Array.ConvertAll(chromosomes, all => all[s])).ToArray();

        var patient = PatientModel.Learn(samples, new(), default);
        var found = chromosomes.Select(all => JointSegmenter.Segment(all, patient, new(), default))
            .Select(outcomes => outcomes.SelectMany(outcome => outcome.Result.ChangePoints).ToList()).ToList();

        Assert.InRange(chromosomes.SelectMany(all => all).Sum(one => Alone(one).ChangePoints.Count), 0, 12);
        Assert.InRange(found.Sum(changes => changes.Count), 24, 48);
        Assert.All(found, changes => Assert.InRange(changes.DistinctBy(change => change.Index).Count(), 0, 1));
        Assert.All(found.SelectMany(changes => changes), change => Assert.InRange(change.Index, 276, 326));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void A_private_change_stays_private_and_each_sample_keeps_its_levels(int count)
    {
        var samples = Enumerable.Range(1, count)
            .Select(s => Steps(s, (100, 0), (150, 2 + s / 10.0), (150, 2 + s / 10.0 + (s == 2 ? 1.2 : 0)))).ToArray();

        var results = Together(samples);

        foreach (var (s, result) in results.Index())
        {
            Runs.AssertNear(s == 1 ? [101, 251] : [101], result, 5);
            Assert.Equal(2 + (s + 1) / 10.0, result.Segments[1].Level.Mean, 0.3);
        }
    }

    [Theory]
    [InlineData(2, 1, 6)]
    [InlineData(4, 3, 20)]
    [InlineData(12, 8, 4)]
    public void A_focal_deletion_is_not_given_to_the_samples_that_lack_it(int count, int having, int length)
    {
        GridProfile Sample(int seed, double depth) => Steps(seed, (500, 2), (700, 0), (length, depth), (600, 0));

        var given = 0;
        for (var seed = 0; seed < 10; seed++)
        {
            var results =
                Together([.. Enumerable.Range(0, count).Select(s => Sample(20 * seed + s, s < having ? -5 : 0))]);

            Assert.All(results[..having], result => Runs.AssertNear([501, 1201, 1201 + length], result, 5));
            given += results[having..].Count(result => result.ChangePoints.Count > 1);
        }

        Assert.InRange(given, 0, 2 * (count - having));
    }

    [Fact]
    public void A_focal_deletion_too_faint_for_one_sample_is_found_in_all_together()
    {
        var samples = Enumerable.Range(0, 40).Select(s => Steps(s, (500, 2), (700, 0), (6, -1.6), (600, 0))).ToArray();

        var together = samples.Chunk(8).SelectMany(eight => Together(eight))
            .Count(result => result.ChangePoints.Count == 3);

        Assert.InRange(samples.Count(sample => Alone(sample).ChangePoints.Count == 3), 0, 20);
        Assert.InRange(together, 32, 40);
    }

    [Fact]
    public void Each_result_is_a_whole_posterior_of_its_own_points()
    {
        var samples = Enumerable.Range(1, 4).Select(seed => Steps(seed, (500, 0), (500, 0.6), (400, 0))).ToArray();

        foreach (var result in Together(samples))
        {
            var posterior = result.Posterior;
            Runs.AssertFinite(result);
            Assert.Equal(3, posterior.SelectedK);
            Assert.Equal(1, posterior.Models.Sum(score => score.Probability ?? 0), 1e-6);
            Assert.Equal(2, posterior.ChangeProbability.ToArray().Sum(), 1e-4);
            Assert.Equal(0.6, posterior.PosteriorMean.Span[750], 0.15);
            foreach (var change in result.ChangePoints)
            {
                Assert.Equal(1, change.Location.Sum(place => place.Probability), 1e-3);
                Assert.Equal(posterior.ChangeProbability.Span[change.Index - 1], change.Probability);
                Assert.InRange(change.Probability, 0.01, 0.9);
                Assert.InRange(change.Interval.LastIndex - change.Interval.FirstIndex, 2, 40);
            }
        }
    }

    [Fact]
    public void A_shared_wave_is_no_change_but_a_private_step_on_it_is()
    {
        double[][] waves = [.. Enumerable.Range(1, 4).Select(k => Signals.Wavy(k, 6000, 2, Math.Pow(4, k)))];
        var samples = Enumerable.Range(1, 3)
            .Select(s => new Draws(s).Steps(1, (2000, 0), (2000, 12), (2000, s == 1 ? 21 : 12)))
            .Select(own => OnGrid([.. own.Select((value, i) => value + waves.Sum(wave => wave[i]) / 2)]))
            .ToArray();

        var results = Together(samples);

        Assert.True(samples.Sum(sample => Alone(sample).ChangePoints.Count) > 4);
        Runs.AssertNear([2001, 4001], results[0], 3);
        Assert.All(results[1..], result => Runs.AssertNear([2001], result, 3));
    }

    [Fact]
    public void A_sample_without_tumour_is_not_given_the_changes_of_the_rest()
    {
        GridProfile Sample(int seed, double step) =>
            Steps(seed, [.. Enumerable.Range(0, 31).Select(k => (60, k % 2 * step))]);

        var results = Together([Sample(1, 3), Sample(2, 2), Sample(3, 3), Sample(4, 0.5), Sample(5, 0)]);

        Assert.InRange(results[3].ChangePoints.Count, 20, 30);
        Assert.InRange(results[4].ChangePoints.Count, 0, 2);
    }

    [Fact]
    public void Copies_of_a_sample_say_no_more_than_it_does()
    {
        var sample = Steps(1, (1000, 0), (1000, 0.08));

        Assert.All(Together([.. Enumerable.Repeat(sample, 10)]), result => Assert.Empty(result.ChangePoints));
    }

    [Fact]
    public void Values_may_be_missing_in_some_samples()
    {
        static GridProfile Keep(GridProfile profile, Func<int, bool> kept)
        {
            int[] places = [.. profile.Places.ToArray().Where(kept)];
            var values = Array.ConvertAll(places, place => profile.Values.Values.Span[place]);
            return new GridProfile(profile.Values with { Values = values }, places);
        }

        Func<int, bool>[] kept = [p => p % 7 != 3, p => p % 3 == 0, p => p is < 190 or >= 230, p => p < 150];
        var samples = kept.Select((keep, s) => Keep(Steps(s, (200, 0), (200, 5)), keep)).ToArray();

        var results = Together(samples);

        int Expected(int s) => Enumerable.Range(0, 200).Count(kept[s]) + 1;
        Assert.Equal([[Expected(0)], [Expected(1)], [Expected(2)], []], results.Select(Runs.Changes));
        Assert.Equal(samples.Select(one => one.Places.Length), results.Select(r => r.Posterior.PosteriorMean.Length));
    }

    [Fact]
    public void A_failed_sample_changes_nothing_for_the_others()
    {
        GridProfile[] good = [Steps(1, (200, 0), (200, 1)), Steps(2, (200, 0), (200, 0.5))];
        var bad = OnGrid([.. new double[500], double.NaN]);

        var outcomes = Segmenter.SegmentJointly([good[0], bad, default, good[1]], new());

        Assert.StartsWith("Point 501", outcomes[1].Error.Message);
        Assert.Contains("no usable points", outcomes[2].Error.Message);
        AssertSame(Together(good), [outcomes[0].Result, outcomes[3].Result]);
    }

    [Fact]
    public void The_order_of_the_samples_does_not_matter()
    {
        var samples = Enumerable.Range(1, 5).Select(s => Steps(s, (200, 0), (200, s / 5.0), (100, 0))).ToArray();

        AssertSame(Together(samples), [.. Together([.. samples.Reverse()]).Reverse()]);
    }

    [Fact]
    public void One_sample_or_the_plain_model_gives_the_result_of_each_alone()
    {
        GridProfile[] samples = [Steps(1, (200, 0), (200, 1)), Steps(2, (200, 0), (200, 0.5))];

        AssertSame([Alone(samples[0])], Together(samples[..1]));
        AssertSame([.. samples.Select(one => Alone(one, Runs.Paper))], Together(samples, Runs.Paper));
    }

    [Fact]
    public void Loh_in_a_pure_sample_shows_it_in_an_impure_one()
    {
        var samples = new[] { 0.1, 0.15, 0.455 }
            .Select((minor, s) => new Tumour(s).Draw((500, 0, 0.5), (500, 0, minor)))
            .Select(profile => new GridProfile(profile, Enumerable.Range(0, 1000).ToArray()))
            .ToArray();

        var results = Together(samples);

        Assert.Single(results.Select(result => Assert.Single(result.ChangePoints).Index).Distinct());
        Runs.AssertNear([501], results[2], 8);
        Assert.Equal(0.455, results[2].Alleles.Segments[1].Estimate, 0.015);
    }

    [Fact]
    public void The_model_travels_as_numbers()
    {
        GridProfile[][] samples = [[Steps(1, (300, 0)), default], [Steps(1, (300, 0)), Steps(2, (90, 1))]];

        var model = PatientModel.Learn(samples, new(), default);
        var back = PatientModel.FromNumbers(model.ToNumbers());

        Assert.InRange(model.Likeness.OfPoints, 0.9, 1);
        Assert.Equal(model.Likeness, back.Likeness);
        Assert.Equal(model.Faintness, back.Faintness);
        Assert.Equal(model.Samples, back.Samples);
        Assert.Throws<ArgumentException>(() => PatientModel.FromNumbers(model.ToNumbers().AsSpan(..^1)));
    }

    [Fact]
    public void Places_must_fit_the_values()
    {
        var sample = Steps(1, (3, 0));

        Assert.Throws<ArgumentException>(() => Together([sample, sample with { Places = new[] { 0, 2, 2 } }]));
        Assert.Throws<ArgumentException>(() => Together([sample, sample with { Places = new[] { 0, 1 } }]));
        Assert.Throws<ArgumentException>(() => Together([]));
    }

    [Fact]
    public void Odd_small_patients_give_whole_results()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 150; trial++)
        {
            var signal = Signals.Steps(trial, random.Next(1, 7), 8 * random.NextDouble());
            var n = random.Next(1, 80);
            GridProfile Sample(int seed)
            {
                var density = random.NextDouble();
                int[] places = [.. Enumerable.Range(0, n).Where(_ => random.NextDouble() < 2 * density)];
                var values = Signals.Gaussian(seed, n, signal, _ => trial % 5 == 0 ? 0 : 1);
                var kind = seed % 4 == 0 ? ValueKind.Count : ValueKind.Log2;
                double Value(int p) => kind == ValueKind.Count ? Math.Round(Math.Abs(9 * values[p] + 50)) : values[p];
                return new(new ProfileValues(Array.ConvertAll(places, Value), default, kind), places);
            }

            var samples = Enumerable.Range(trial, random.Next(2, 6)).Select(Sample).ToArray();
            var settings = new SegmenterSettings { Inference = new() { PointPosteriors = trial % 3 > 0 } };

            foreach (var (outcome, sample) in Segmenter.SegmentJointly(samples, settings).Zip(samples))
            {
                Assert.Equal(sample.Places.IsEmpty, outcome.Error is not null);
                if (outcome.Result is { } result)
                {
                    Runs.AssertFinite(result);
                    Assert.Equal(sample.Places.Length, result.Segments[^1].LastIndex);
                    Assert.All(
                        result.ChangePoints, c => Assert.InRange(c.Index, c.Interval.FirstIndex, c.Interval.LastIndex));
                }
            }
        }
    }

    private static GridProfile Steps(int seed, params (int Length, double Level)[] segments) =>
        OnGrid(new Draws(seed).Steps(1, segments));

    private static GridProfile OnGrid(double[] values) =>
        new(new ProfileValues(values, default, ValueKind.Unknown), Enumerable.Range(0, values.Length).ToArray());

    private static ProfileResult[] Together(GridProfile[] samples, SegmenterSettings settings = null) =>
        [.. Segmenter.SegmentJointly(samples, settings ?? new()).Select(outcome => outcome.Result)];

    private static ProfileResult Alone(GridProfile sample, SegmenterSettings settings = null) =>
        Segmenter.Segment(sample.Values, null, settings ?? new(), default);

    private static void AssertSame(ProfileResult[] expected, ProfileResult[] actual)
    {
        Assert.Equal(expected.Select(result => result.Segments), actual.Select(result => result.Segments));
        Assert.Equal(
            expected.Select(result => result.Posterior.ChangeProbability.ToArray()),
            actual.Select(result => result.Posterior.ChangeProbability.ToArray()));
    }
}
