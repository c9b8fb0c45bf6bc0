using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>A run of points at one true level. Indices count from 1 and are inclusive.</summary>
/// <param name="FirstIndex">The first point.</param>
/// <param name="LastIndex">The last point.</param>
/// <param name="Mean">The expected value of a point.</param>
/// <param name="CopyNumber">The copy number in the tumour cells, in designs that have one.</param>
internal readonly record struct TrueSegment(int FirstIndex, int LastIndex, double Mean, int? CopyNumber)
{
    /// <summary>The copies of the rarer allele in the tumour cells, in designs that have alleles.</summary>
    public int? MinorCopyNumber { get; init; }

    /// <summary>That allele's expected share of the reads. Null too where no SNP can be heterozygous.</summary>
    public double? MinorFraction { get; init; }
}

/// <summary>Evenly spaced points and the segments that they were drawn from.</summary>
internal sealed record SimulatedProfile(string Sample, string Chromosome, long Spacing, double[] Values, IReadOnlyList<TrueSegment> Truth)
{
    /// <summary>Whether it is a normal's, and so is written apart from the tumours.</summary>
    public bool IsNormal { get; init; }

    /// <summary>A column for each of its design's <see cref="ISimulationDesign.Extras"/>. A null is NaN.</summary>
    public IReadOnlyList<double[]> Extras { get; init; } = [];

    /// <summary>What the sample sheet says of its sample, if the design has one.</summary>
    public SheetRow? Sheet { get; init; }

    /// <summary>The share of its sample's cells that are the tumour's.</summary>
    public double? Purity { get; init; }

    /// <summary>The middle of the point's bin.</summary>
    public long Position(int index) => ((index - 1) * Spacing) + ((Spacing + 1) / 2);
}

/// <summary>A recipe for a cohort. The same seed gives the same cohort.</summary>
internal interface ISimulationDesign
{
    string Name { get; }

    /// <summary>Whether the values are counts rather than log2 ratios.</summary>
    bool Counts { get; }

    /// <summary>The optional columns that it writes.</summary>
    IReadOnlyList<ColumnRole> Extras => [];

    bool HasAlleles => Extras.Contains(ColumnRole.AltCount);

    /// <exception cref="UserErrorException">A setting is out of range.</exception>
    void Validate();

    /// <summary>Draws the profiles one at a time, sample by sample, and the normals last.</summary>
    IEnumerable<SimulatedProfile> Draw(int seed);
}
