using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Testing;

/// <summary>The textbook evidence of several channels: each one's own for its points in a segment, summed.</summary>
internal sealed class PlainJointEvidence(JointProblem problem)
{
    private readonly PlainEvidence[] channels =
    [
        .. problem.Channels.Select(
            c => new PlainEvidence(new(c.Values.ToArray(), c.Weights.ToArray(), c.Model, new()))),
    ];

    // At [channel][boundary], the number of points before it.
    private readonly int[][] counts =
    [
        .. problem.Channels.Select(channel => Enumerable.Range(0, problem.Places + 1)
            .Select(boundary => channel.Places?.Count(place => place < boundary) ?? boundary)
            .ToArray()),
    ];

    public int Points(int channel, int i, int j) => counts[channel][j] - counts[channel][i];

    public double LogF(int i, int j)
    {
        var sum = problem.Options.Prior == SegmentationPrior.Homogeneous ? -Math.Log(j - i) : 0;
        for (var c = 0; c < channels.Length; c++)
        {
            sum += Points(c, i, j) == 0 ? 0 : channels[c].LogF(counts[c][i], counts[c][j]);
        }

        return sum;
    }

    public double Mean(int channel, int i, int j) => channels[channel].Mean(counts[channel][i], counts[channel][j]);
}
