namespace ClusterSegmentation.Inference;

/// <summary>
/// A profile's SNPs in the order of their positions, homozygous ones included. Each column is empty, or has one value
/// for each SNP, which is NaN where it is missing.
/// </summary>
/// <param name="Points">For each SNP, the point of the profile that it belongs to, counted from 0.</param>
public sealed record AlleleSites(ReadOnlyMemory<int> Points)
{
    // An array's fractions stray outside 0 to 1, but never as far as a percentage does.
    private const double LeastFraction = -1;
    private const double MostFraction = 2;
    private const double MostReads = 1e12;

    /// <summary>The B-allele fraction of the sample.</summary>
    public ReadOnlyMemory<double> Baf { get; init; }

    /// <summary>The B-allele fraction of its normal, or a genotype as 0, 0.5 or 1.</summary>
    public ReadOnlyMemory<double> NormalBaf { get; init; }

    /// <summary>The sample's reads of the reference allele.</summary>
    public ReadOnlyMemory<double> RefCount { get; init; }

    /// <summary>The sample's reads of the other allele.</summary>
    public ReadOnlyMemory<double> AltCount { get; init; }

    /// <summary>The normal's reads of the reference allele.</summary>
    public ReadOnlyMemory<double> NormalRefCount { get; init; }

    /// <summary>The normal's reads of the other allele.</summary>
    public ReadOnlyMemory<double> NormalAltCount { get; init; }

    /// <exception cref="ArgumentException">The columns differ in length, or a SNP is not on the profile.</exception>
    /// <exception cref="ProfileException">A value is not a fraction or a count.</exception>
    internal void Check(int profilePoints)
    {
        var points = Points.Span;
        for (var i = 0; i < points.Length; i++)
        {
            if (points[i] < (i == 0 ? 0 : points[i - 1]) || points[i] >= profilePoints)
            {
                throw new ArgumentException(
                    $"SNP {i + 1} belongs to point {points[i]}. Give points in order, from 0 to {profilePoints - 1}.");
            }
        }

        const string GiveFractions = "Give fractions from 0 to 1, not percentages.";
        const string GiveReads = "Give numbers of reads, and leave missing ones empty.";
        Check(Baf.Span, "baf", LeastFraction, MostFraction, GiveFractions);
        Check(NormalBaf.Span, "normal_baf", LeastFraction, MostFraction, GiveFractions);
        Check(RefCount.Span, "ref_count", 0, MostReads, GiveReads);
        Check(AltCount.Span, "alt_count", 0, MostReads, GiveReads);
        Check(NormalRefCount.Span, "normal_ref_count", 0, MostReads, GiveReads);
        Check(NormalAltCount.Span, "normal_alt_count", 0, MostReads, GiveReads);
    }

    private void Check(ReadOnlySpan<double> column, string name, double least, double most, string remedy)
    {
        if (!column.IsEmpty && column.Length != Points.Length)
        {
            throw new ArgumentException(
                $"There are {Points.Length} SNPs and {column.Length} values of {name}. Give one for each, or none.");
        }

        for (var i = 0; i < column.Length; i++)
        {
            if (column[i] < least || column[i] > most)
            {
                throw new ProfileException(
                    $"SNP {i + 1}, at point {Points.Span[i] + 1}, has the {name} {column[i]}. {remedy}");
            }
        }
    }
}
