namespace ClusterSegmentation.Inference.Tests.Joint;

public class PublicChannelTests
{
    [Fact]
    public void Channels_with_a_sparse_one_match_enumeration()
    {
        const int Places = 10;
        Channel[] channels =
        [
            new(new GaussianMeanModel(0, 0.3, 1), new Draws(1).Steps(1, (4, 0), (6, 2)), default),
            new(new PoissonModel(2, 0.3), new double[] { 1, 3, 2, 12 }, default) { Places = [0, 0, 5, 8] },
        ];
        var options = new InferenceOptions { Segments = 3 };
        var plain = new PlainJointEvidence(new JointProblem(channels, Places, options));
        var expected = new double[Places];
        for (var a = 1; a < Places; a++)
        {
            for (var b = a + 1; b < Places; b++)
            {
                var weight = Math.Exp(plain.LogF(0, a) + plain.LogF(a, b) + plain.LogF(b, Places));
                expected[a] += weight;
                expected[b] += weight;
            }
        }

        var posterior = ExactPosterior.ComputeChannels(channels, Places, options);

        Assert.Equal(
            expected.Select(weight => 2 * weight / expected.Sum()),
            posterior.ChangeProbability.ToArray(),
            (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.Equal(Places, posterior.PosteriorMean.Length);
    }
}
