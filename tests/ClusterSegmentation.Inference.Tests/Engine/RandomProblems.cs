namespace ClusterSegmentation.Inference.Tests.Engine;

internal static class RandomProblems
{
    /// <summary>
    /// Any model, prior, criterion and power, with or without weights, from flat to very strong changes.
    /// </summary>
    public static Problem Draw(int seed, int n, int ceiling)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        bool Sometimes() => random.Next(3) == 0;
        var steps = Signals.Steps(seed, random.Next(1, 7), Between(0.1, 15));
        var weights = Sometimes() ? Signals.Weights(seed, n) : [];
        var depth = Between(0.2, 300);
        double Rate(double place) => depth * Math.Exp(steps(place) / 15);
        var firm = Between(500, 5000);
        (SegmentModel model, double[] values) = random.Next(5) switch
        {
            3 =>
                (new GaussianModel(0, Between(0.001, 2), firm, firm * Between(0.8, 1.2)),
                    Signals.Gaussian(seed, n, steps)),
            0 =>
                (new GaussianModel(Between(0.1, 3), Between(0.001, 2), Between(0.5, 30), Between(0.2, 30)),
                    Signals.Gaussian(seed, n, steps)),
            1 =>
                (new GaussianMeanModel(-Between(0.1, 3), Between(0.001, 2), Between(0.3, 3)),
                    Signals.Gaussian(seed, n, steps)),
            2 => (new PoissonModel(Between(0.01, 20), Between(0.01, 2)), Signals.Counts(seed, n, Rate)),
            _ =>
                ((SegmentModel)new NegativeBinomialModel(Between(1, 5), Between(0.1, 20), Between(0.5, 50)),
                    Signals.Counts(seed, n, Rate, 8)),
        };
        var homogeneous = Sometimes();
        var options = new InferenceOptions
        {
            Prior = homogeneous ? SegmentationPrior.Homogeneous : SegmentationPrior.Uniform,
            PoissonKMean = !homogeneous && Sometimes() ? Between(0.5, 10) : null,
            Criterion = (Criterion)random.Next(3),
            MaxSegments = ceiling,
            Segments = Sometimes() ? random.Next(1, Math.Clamp(n, 1, ceiling) + 1) : null,
            Credibility = Between(0.5, 0.99),
            SegmentPosteriors = true,
        };
        return new Problem(
            values,
            model is NegativeBinomialModel ? [] : weights,
            model with { Power = Sometimes() ? Between(0.2, 1) : 1 },
            options);
    }

    /// <summary>Such problems as channels: full, or with anything from no point to twenty at a place.</summary>
    public static JointProblem DrawJoint(int seed, int n, int ceiling, int channels)
    {
        var random = new Random(seed);
        Channel DrawChannel(int number)
        {
            double[] densities = [0, 0.1, 0.3, 0.9, n < 500 ? 20 : 2];
            var full = random.Next(3) == 0;
            var points = full ? n : Math.Max(number == 0 ? 1 : 0, (int)(n * densities[random.Next(densities.Length)]));
            var problem = Draw(random.Next(), points, ceiling: 1);

            // Half of the sparse channels have no point in the last third.
            var reach = random.Next(2) == 0 ? n : n - n / 3;
            return new Channel(problem.Model, problem.Values, problem.Weights)
            {
                Places = full ? null : [.. problem.Values.Select(_ => random.Next(reach)).Order()],
            };
        }

        var drawn = Enumerable.Range(0, channels).Select(DrawChannel).ToArray();
        random.Shuffle(drawn);
        return new JointProblem(drawn, n, Draw(seed, n, ceiling).Options);
    }
}
