using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Summaries;
using ClusterSegmentation.Inference.Sweeps;
using static MathNet.Numerics.SpecialFunctions;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>Shares, prior factors, local intervals and existence, against a list of every segmentation.</summary>
public class LocalPosteriorTests
{
    private const int Points = 11;

    public static IEnumerable<object[]> Cases =>
        from model in Enumerable.Range(0, 4) from seed in Enumerable.Range(1, 6) select new object[] { model, seed };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_sum_matches_enumeration(int model, int seed)
    {
        var channel = Draw(model, seed, Points, place => place is > 0.3 and < 0.6 ? 12 : place < 0.8 ? 3 : 6);
        FocalEvent[] events = [new(2, 3, 0.7), new(5, 4, 2)];
        FavouredBoundary[] favoured = seed < 3 ? [] : [new(1, 0.4), new(seed + 4, 3)];
        var options = new InferenceOptions
        {
            FocalEvents = events,
            FavouredBoundaries = favoured,
            LocalIntervals = true,
            MaxSegments = Points,
            Segments = 2 + seed % 4,
        };
        var all = Enumerate(channel, events, favoured);

        var posterior = Solve(channel, options, dense: true);

        var byK = all.GroupBy(s => s.Changes.Length).OrderBy(group => group.Key);
        var probabilities = byK.Select(group => group.Sum(s => s.Weight) / all.Sum(s => s.Weight));
        Engines.Near(probabilities, posterior.Models.Select(score => score.Probability), 1e-9, "P(K)");
        int[] best = [.. posterior.ChangePoints.Select(change => change.Index - 1)];
        Assert.Equal(all.Where(s => s.Changes.Length == best.Length).MaxBy(s => s.Weight).Changes, best);
        foreach (var (c, change) in posterior.ChangePoints.Index())
        {
            var moved = Replacing(all, best, c, c, 1);
            var expected = moved.OrderBy(s => s.Changes[c]).Select(s => s.Weight / moved.Sum(other => other.Weight));
            var listed = change.Location.Select(place => (double?)place.Probability);
            Engines.Near(expected.Where(p => p >= Posterior.ListedProbability), listed, 1e-9, "location");
            Engines.Near(Existence(all, best, c), change.Existence, 1e-9, "existence");
        }
    }

    [Fact]
    public void The_existence_of_a_lone_change_is_the_odds_of_two_segments_against_one()
    {
        var values = Signals.Gaussian(1, 200, place => place < 0.5 ? 0 : 0.5);

        var posterior = ExactPosterior.Compute(values, [], new GaussianMeanModel(0, 1, 1), new() { Segments = 2 });

        var odds = posterior.Models[1].Probability.Value / posterior.ProbabilityNoChange;
        Assert.Equal(odds / (1 + odds), posterior.ChangePoints[0].Existence, 1e-9);
        Assert.InRange(posterior.ChangePoints[0].Existence, 0.01, 0.9999);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_fast_engine_matches_the_dense_one(int model)
    {
        var channel = Draw(model, 1, 3000, place => place is > 0.4 and < 0.402 ? 14 : place < 0.7 ? 8 : 10);
        FocalEvent[] events = [new(127, 40, 14), new(1203, 12, 12), new(1215, 6, 3), new(2559, 20, 25)];
        var options = new InferenceOptions { FocalEvents = events, LocalIntervals = true, MaxSegments = 14 };
        options = options with { FavouredBoundaries = [new(128, 3), new(700, 9), new(2090, 12), new(2999, 5)] };

        var dense = Solve(channel, options, dense: true);
        var fast = Solve(channel, options, dense: false);

        Assert.InRange(dense.SelectedK, 4, 12);
        Assert.Equal(dense.ChangePoints.Select(c => c.Index), fast.ChangePoints.Select(c => c.Index));
        Engines.Near(dense.ChangeProbability.ToArray(), fast.ChangeProbability, 1e-6, "change probability");
        Engines.Near(dense.PosteriorMean.ToArray(), fast.PosteriorMean, 1e-6, "mean");
    }

    [Theory]
    [InlineData(1, 0.8)]
    [InlineData(2, 1.2)]
    [InlineData(3, 4)]
    public void A_band_of_layers_loses_nothing_that_matters(int seed, double step)
    {
        var values = Signals.Gaussian(seed, 4000, Signals.Steps(seed, 40, step));
        var channel = new Channel(new GaussianMeanModel(0, 0.3, 1), values, default);
        var options = new InferenceOptions { TightCeiling = true };

        var dense = Solve(channel, options, dense: true);
        var fast = Solve(channel, options, dense: false);

        Assert.Equal(dense.ChangePoints.Select(c => c.Index), fast.ChangePoints.Select(c => c.Index));
        Engines.Near(dense.ChangeProbability.ToArray(), fast.ChangeProbability, 1e-6, "change probability");
        Engines.Near(
            dense.Models.Select(score => score.Probability.Value),
            fast.Models.Select(score => (double?)(score.Probability ?? 0)),
            1e-6,
            "P(K)");
    }

    [Fact]
    public void The_shortest_interval_is_the_shortest_that_holds_the_index_and_the_mass()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var count = random.Next(1, 15);
            double[] weights = [.. Enumerable.Range(0, count).Select(_ => Math.Pow(random.NextDouble(), 5))];
            LocationProbability[] places = [.. weights.Select((w, i) => new LocationProbability(i, w / weights.Sum()))];
            var index = random.Next(places.Length);
            var expected = (
                from first in Enumerable.Range(0, index + 1)
                from last in Enumerable.Range(index, places.Length - index)
                let mass = places[first..(last + 1)].Sum(place => place.Probability)
                where mass >= 0.8
                orderby last - first, mass descending
                select (first, last, mass)).First();

            var interval = Intervals.Shortest(places, index, 0.8);

            Assert.Equal((expected.first, expected.last), (interval.FirstIndex, interval.LastIndex));
            Assert.Equal(expected.mass, interval.Mass, 1e-12);
        }
    }

    private static Channel Draw(int model, int seed, int points, Func<double, double> mean)
    {
        SegmentModel[] models =
        [
            new GaussianModel(6, 0.3, 600, 4000), new GaussianMeanModel(6, 0.3, 7),
            new PoissonModel(2, 0.3), new NegativeBinomialModel(6, 2, 20),
        ];
        var weights = model < 2 && seed % 2 == 0 ? Signals.Weights(seed, points) : [];
        return new Channel(models[model] with { Power = 0.9 }, Signals.Counts(seed, points, mean), weights)
        {
            Shares = Array.ConvertAll(Signals.Weights(seed + 9, points), weight => weight / 1.7),
        };
    }

    private static Posterior Solve(Channel channel, InferenceOptions options, bool dense)
    {
        using var context = new EngineContext(Kernel.Best, null, default);
        return ExactPosterior.Compute([channel], channel.Values.Length, options, context, dense).Posterior;
    }

    private static List<(int[] Changes, double Weight)> Enumerate(
        Channel channel, FocalEvent[] events, FavouredBoundary[] favoured)
    {
        double LogF(int start, int end) => LogEvidence(channel, start, end)
            + favoured.Where(one => one.Boundary == end).Sum(one => one.LogFactor)
            + events.Where(e => start <= e.Place && e.Place < end && end - start <= e.Longest).Sum(e => e.LogFactor);
        return
        [
            .. from mask in Enumerable.Range(0, 1 << (Points - 1))
               let changes = Enumerable.Range(1, Points - 1).Where(b => (mask >> (b - 1) & 1) == 1).ToArray()
               let log = changes.Prepend(0).Zip(changes.Append(Points), LogF).Sum()
               select (changes, Math.Exp(log - LogF(0, Points) - BinomialLn(Points - 1, changes.Length))),
        ];
    }

    // The textbook formulas, less the terms of single points, with each point's likelihood raised to its share.
    private static double LogEvidence(Channel channel, int start, int end)
    {
        double Sum(Func<double, double> term) => channel.Model.Power * Enumerable.Range(start, end - start).Sum(i =>
            channel.Shares.Span[i] * (channel.Weights.IsEmpty ? 1 : channel.Weights.Span[i])
            * term(channel.Values.Span[i]));
        double weight = Sum(_ => 1), total = Sum(y => y), count = channel.Model.Power * (end - start);
        double Squares(double mu0, double n0) =>
            Sum(y => (y - mu0) * (y - mu0)) - Math.Pow(Sum(y => y - mu0), 2) / (weight + n0);
        var unshared = count - channel.Model.Power * channel.Shares[start..end].ToArray().Sum();
        return channel.Model switch
        {
            GaussianModel g => Math.Log(g.N0 / (g.N0 + weight)) / 2
                + GammaLn((g.Nu0 + count) / 2) - GammaLn(g.Nu0 / 2) + g.Nu0 / 2 * Math.Log(g.S0)
                - (g.Nu0 + count) / 2 * Math.Log(g.S0 + Squares(g.Mu0, g.N0) + unshared * g.S0 / g.Nu0),
            GaussianMeanModel g => Math.Log(g.N0 / (g.N0 + weight)) / 2 - Squares(g.Mu0, g.N0) / (2 * g.Variance),
            PoissonModel c => c.Alpha * Math.Log(c.Beta) - GammaLn(c.Alpha)
                + GammaLn(c.Alpha + total) - (c.Alpha + total) * Math.Log(c.Beta + weight),
            NegativeBinomialModel c =>
                BetaLn(c.Alpha + weight * c.Dispersion, c.Beta + total) - BetaLn(c.Alpha, c.Beta),
            _ => throw new NotSupportedException(),
        };
    }

    // The segmentations that keep the best one's other changes, and have so many in place of those from first to last.
    private static List<(int[] Changes, double Weight)> Replacing(
        List<(int[] Changes, double Weight)> all, int[] best, int first, int last, int count) =>
        all.FindAll(s => s.Changes.Length == best.Length - (last - first + 1) + count
            && s.Changes.Take(first).SequenceEqual(best.Take(first))
            && s.Changes.Skip(first + count).SequenceEqual(best.Skip(last + 1)));

    private static double Existence(List<(int[] Changes, double Weight)> all, int[] best, int c)
    {
        var held = all.Single(s => s.Changes.SequenceEqual(best)).Weight;
        double Spread(int change) => Replacing(all, best, change, change, 1).Sum(s => s.Weight) / held;
        var alone = Replacing(all, best, c, c, 0).Single().Weight / Spread(c);
        double together = 0;
        foreach (var neighbour in new[] { c - 1, c + 1 }.Where(n => n >= 0 && n < best.Length))
        {
            var first = Math.Min(c, neighbour);
            var middle = (best[c] + best[neighbour]) / 2;
            var one = Replacing(all, best, first, first + 1, 1).Where(s => s.Changes[first] <= middle == neighbour < c);
            alone = Math.Max(alone, one.Sum(s => s.Weight) / Spread(c) / Spread(neighbour));
            together += Replacing(all, best, first, first + 1, 0).Single().Weight / Spread(c) / Spread(neighbour);
        }

        return held / (held + alone + together);
    }
}
