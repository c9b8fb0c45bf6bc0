using MathNet.Numerics;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>A posterior from a slow and obvious method. Arrays by K start at K = 1; the rest is given one K.</summary>
internal sealed record Expected(
    double[] Bic, double[] Entropy, double[] BicM, double[][] Locations, double[,] Segments, double[][] Means)
{
    /// <summary>Lists every segmentation.</summary>
    public static Expected ByEnumeration(JointProblem problem, int k)
    {
        var (n, evidence, ceiling) = (problem.Places, new PlainJointEvidence(problem), Ceiling(problem));
        var all = Enumerable.Range(0, 1 << (n - 1))
            .Select(
                bits => Enumerable.Range(0, n + 1).Where(b => b == 0 || b == n || (bits >> (b - 1) & 1) == 1).ToArray())
            .Where(cuts => cuts.Length - 1 <= ceiling)
            .Select(cuts => (Cuts: cuts, Log: cuts.Zip(cuts.Skip(1), evidence.LogF).Sum()))
            .ToLookup(s => s.Cuts.Length - 1);
        var logC = LogConstants(problem, all.SelectMany(group => group)
            .Sum(s => s.Cuts.Zip(s.Cuts.Skip(1), (i, j) => 1.0 / (j - i)).Aggregate((a, b) => a * b)));
        double LogZ(int count) => PlainRecursion.LogSum(all[count].Select(s => s.Log));
        double[] logZ = ByK(ceiling, LogZ);
        var locations = Enumerable.Range(0, k + 1).Select(_ => new double[n + 1]).ToArray();
        var segments = new double[n + 1, n + 1];
        foreach (var (cuts, log) in all[k])
        {
            for (var c = 1; c <= k; c++)
            {
                locations[c][cuts[c]] += Math.Exp(log - logZ[k - 1]);
                segments[cuts[c - 1], cuts[c]] += Math.Exp(log - logZ[k - 1]);
            }
        }

        return new(
            ByK(ceiling, count => -logC[count - 1] - logZ[count - 1]),
            ByK(ceiling, count => all[count].Sum(s => (logZ[count - 1] - s.Log) * Math.Exp(s.Log - logZ[count - 1]))),
            ByK(ceiling, count => -logC[count - 1] - all[count].Max(s => s.Log)),
            locations,
            segments,
            MeansOf(segments, evidence, problem));
    }

    public static Expected ByRecursion(JointProblem problem, int k)
    {
        var (n, evidence, ceiling) = (problem.Places, new PlainJointEvidence(problem), Ceiling(problem));
        var logF = new double[n + 1, n + 1];
        Pairs(n, (i, j) => logF[i, j] = evidence.LogF(i, j));
        double[][] f = PlainRecursion.Forward(n, ceiling, (i, j) => logF[i, j]), g = PlainRecursion.Backward(
            n, ceiling, (i, j) => logF[i, j]);
        var best = PlainRecursion.Forward(n, ceiling, (i, j) => logF[i, j], maximum: true);
        var logC = LogConstants(
            problem, PlainRecursion.Forward(n, ceiling, (i, j) => -Math.Log(j - i)).Sum(level => Math.Exp(level[n])));
        double Probability(int count, int i, int j)
        {
            double sum = 0;
            for (var c = 0; c < count; c++)
            {
                sum += Math.Exp(f[c][i] + logF[i, j] + g[count - 1 - c][j] - f[count][n]);
            }

            return sum;
        }

        // Each segment carries its share of log Z, so that the sum does not cancel.
        double Entropy(int count)
        {
            double sum = 0;
            Pairs(n, (i, j) => sum += Probability(count, i, j) * (f[count][n] * (j - i) / n - logF[i, j]));
            return sum;
        }

        var segments = new double[n + 1, n + 1];
        Pairs(n, (i, j) => segments[i, j] = Probability(k, i, j));
        return new(
            ByK(ceiling, count => -logC[count - 1] - f[count][n]),
            ByK(ceiling, Entropy),
            ByK(ceiling, count => -logC[count - 1] - best[count][n]),
            [.. Enumerable.Range(0, k + 1).Select(c => Enumerable.Range(0, n + 1)
                .Select(b => c == 0 ? 0 : Math.Exp(f[c][b] + g[k - c][b] - f[k][n])).ToArray())],
            segments,
            MeansOf(segments, evidence, problem));
    }

    public void Check(JointProblem problem, JointPosterior joint, double tolerance)
    {
        var actual = joint.Posterior;
        var (n, k) = (problem.Places, actual.SelectedK);
        Near(Bic, actual.Models.Select(m => m.Bic), tolerance, "bic");
        Near(Entropy, actual.Models.Select(m => m.Entropy), tolerance, "entropy");
        Near(BicM, actual.Models.Select(m => m.BicM), tolerance, "bic_m");
        Near(
            Bic.Select(bic => Math.Exp(-bic - PlainRecursion.LogSum(Bic.Select(b => -b)))),
            actual.Models.Select(m => m.Probability),
            tolerance,
            "P(K)");
        Near(Bic.Zip(Entropy, (a, b) => a + b).Min(), actual.Models[actual.KIcl - 1].Icl, tolerance, "least icl");
        Near(Bic.Min(), actual.Models[actual.KBic - 1].Bic, tolerance, "least bic");
        Near(BicM.Min(), actual.Models[actual.KBicM!.Value - 1].BicM, tolerance, "least bic_m");
        Near(
            Enumerable.Range(0, n).Select(b => Locations[1..k].Sum(location => location[b])),
            actual.ChangeProbability,
            tolerance,
            "change probability");
        Near(Means[0], actual.PosteriorMean, tolerance, "posterior mean");
        CheckChannels(problem, joint, tolerance);
        CheckSegments(problem, actual, tolerance);
        foreach (var change in actual.ChangePoints)
        {
            CheckChange(change, problem.Options.Credibility, tolerance);
        }
    }

    private static int Ceiling(JointProblem problem) => Math.Min(problem.Places, problem.Options.MaxSegments!.Value);

    private static double[] ByK(int ceiling, Func<int, double> value) =>
        [.. Enumerable.Range(1, ceiling).Select(value)];

    private static void Pairs(int n, Action<int, int> visit)
    {
        for (var i = 0; i < n; i++)
        {
            for (var j = i + 1; j <= n; j++)
            {
                visit(i, j);
            }
        }
    }

    private static double[] LogConstants(JointProblem problem, double homogeneousTotal)
    {
        var logP = ByK(
            Ceiling(problem),
            k => problem.Options.PoissonKMean is { } mean ? k * Math.Log(mean) - SpecialFunctions.FactorialLn(k) : 0);
        return ByK(logP.Length, k => problem.Options.Prior == SegmentationPrior.Homogeneous
            ? -Math.Log(homogeneousTotal)
            : logP[k - 1] - PlainRecursion.LogSum(logP) - SpecialFunctions.BinomialLn(problem.Places - 1, k - 1));
    }

    private static double[][] MeansOf(double[,] segments, PlainJointEvidence evidence, JointProblem problem) =>
        [.. problem.Channels.Select((_, channel) => MeanOf(segments, evidence, channel, problem.Places))];

    private static double[] MeanOf(double[,] segments, PlainJointEvidence evidence, int channel, int n)
    {
        var mean = new double[n];
        for (var i = 0; i < n; i++)
        {
            double beyond = 0;
            for (var j = n; j > i; j--)
            {
                mean[j - 1] += beyond += segments[i, j] * evidence.Mean(channel, i, j);
            }
        }

        return mean;
    }

    private void CheckSegments(JointProblem problem, Posterior actual, double tolerance)
    {
        var (evidence, k) = (new PlainJointEvidence(problem), actual.SelectedK);
        var logZ = PlainRecursion.Forward(problem.Places, k, evidence.LogF)[k][^1];
        Near(
            BicM[k - 1],
            Bic[k - 1] + logZ - actual.Segments.Sum(s => evidence.LogF(s.FirstIndex - 1, s.LastIndex)),
            tolerance,
            "best segmentation");
        Assert.Equal(actual.Segments.Skip(1).Select(s => s.FirstIndex), actual.ChangePoints.Select(c => c.Index));
        Near(
            actual.Segments.Select(s => Segments[s.FirstIndex - 1, s.LastIndex]),
            actual.Segments.Select(s => s.Probability),
            tolerance,
            "segment probability");
        Near(
            actual.Segments.Select(s => evidence.Mean(0, s.FirstIndex - 1, s.LastIndex)),
            actual.Segments.Select(s => (double?)s.Level.Mean),
            tolerance,
            "level");
        Assert.Equal(
            Segments.Cast<double>().Count(p => p >= Posterior.ListedProbability), actual.SegmentPosteriors.Count);
        Near(
            actual.SegmentPosteriors.Select(s => Segments[s.FirstIndex - 1, s.LastIndex]),
            actual.SegmentPosteriors.Select(s => (double?)s.Probability),
            tolerance,
            "listed segment");
    }

    private void CheckChannels(JointProblem problem, JointPosterior joint, double tolerance)
    {
        var evidence = new PlainJointEvidence(problem);
        var segments = joint.Posterior.Segments;
        Assert.Equal(Means.Length, joint.Channels.Count);
        foreach (var (c, channel) in joint.Channels.Index())
        {
            var levels = segments.Select(s => evidence.Mean(c, s.FirstIndex - 1, s.LastIndex));
            Near(levels, channel.Levels.Select(level => (double?)level.Mean), tolerance, $"level of channel {c}");
            Near(Means[c], channel.PosteriorMean, tolerance, $"posterior mean of channel {c}");
            Assert.Equal(segments.Select(s => evidence.Points(c, s.FirstIndex - 1, s.LastIndex)), channel.Points);
        }
    }

    private void CheckChange(ChangePoint change, double credibility, double tolerance)
    {
        var location = Locations[change.Number];
        int Quantile(double level) =>
            Enumerable.Range(1, location.Length).First(index => location[..index].Sum() >= level - 1e-12);
        var first = Math.Min(change.Index, Quantile((1 - credibility) / 2));
        var last = Math.Max(change.Index, Quantile((1 + credibility) / 2));
        Assert.Equal((first, last), (change.Interval.FirstIndex, change.Interval.LastIndex));
        Near(location[(first - 1)..last].Sum(), change.Interval.Mass, tolerance, "interval mass");
        Near(
            location.Where(p => p >= Posterior.ListedProbability),
            change.Location.Select(place => (double?)place.Probability),
            tolerance,
            "location");
    }
}
