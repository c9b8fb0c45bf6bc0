using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>For each bin, how many samples have a segment that touches it, and how many of those a gain or a loss.</summary>
internal sealed class CallFrequency(GenomeLayout genome)
{
    public const int Bins = 3000;

    private readonly GenomeBins bins = new(genome, Bins);

    public int[] Measured { get; } = new int[Bins];

    public int[] Gains { get; } = new int[Bins];

    public int[] Losses { get; } = new int[Bins];

    public void Add(SampleResult sample, CohortChromosomes cohort)
    {
        var seen = new (bool Measured, bool Gain, bool Loss)[Bins];
        foreach (var profile in sample.Profiles)
        {
            foreach (var segment in profile.Segments)
            {
                var kind = profile.Kind(segment);
                foreach (var (bin, _) in bins.Over(cohort.Of(profile.Row.Key), segment.Start, segment.End))
                {
                    seen[bin] = (true, seen[bin].Gain || kind == CallKind.Gain, seen[bin].Loss || kind == CallKind.Loss);
                }
            }
        }

        for (var bin = 0; bin < Bins; bin++)
        {
            Measured[bin] += seen[bin].Measured ? 1 : 0;
            Gains[bin] += seen[bin].Gain ? 1 : 0;
            Losses[bin] += seen[bin].Loss ? 1 : 0;
        }
    }
}
