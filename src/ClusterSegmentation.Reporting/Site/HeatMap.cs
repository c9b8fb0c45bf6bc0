using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>A byte for each sample and bin: the mean log2 ratio of its segments there. A larger cohort gets wider bins, so that the first page stays small.</summary>
internal sealed class HeatMap
{
    /// <summary>A cell holds <see cref="Zero"/> plus this many steps for each unit of log2 ratio, or 0 where there is no segment.</summary>
    public const int Steps = 50;

    public const int Zero = 128;

    private const int MostCells = 1_200_000;

    private readonly GenomeBins bins;

    public HeatMap(GenomeLayout genome, int samples)
    {
        bins = new GenomeBins(genome, Math.Clamp(MostCells / Math.Max(1, samples), 50, CallFrequency.Bins));
        Cells = new byte[samples * bins.Count];
    }

    public int Bins => bins.Count;

    public byte[] Cells { get; }

    public void Add(int row, SampleResult sample, CohortChromosomes cohort)
    {
        const double Limit = (Zero - 1.0) / Steps;
        var sums = new (double Ratio, double Bases)[Bins];
        foreach (var profile in sample.Profiles)
        {
            foreach (var segment in profile.Segments)
            {
                // Limited first, or a few bases of depth zero would colour a whole bin.
                var ratio = Math.Clamp(profile.Relative(segment.Mean), -Limit, Limit);
                foreach (var (bin, bases) in bins.Over(cohort.Of(profile.Row.Key), segment.Start, segment.End))
                {
                    sums[bin] = (sums[bin].Ratio + (ratio * bases), sums[bin].Bases + bases);
                }
            }
        }

        for (var bin = 0; bin < Bins; bin++)
        {
            Cells[(row * Bins) + bin] = sums[bin].Bases > 0 ? (byte)(Zero + Math.Round(Steps * sums[bin].Ratio / sums[bin].Bases)) : default;
        }
    }
}
