using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Results;

/// <summary>A row of <c>segments</c>. The probability is null for a segment made by merging.</summary>
internal readonly record struct SegmentRow(
    int FirstIndex,
    int LastIndex,
    long Start,
    long End,
    double Mean,
    double MeanLower,
    double MeanUpper,
    double? Probability)
{
    public static readonly string[] Columns =
        [.. ResultTables.Segments.Columns.Select(column => column.Name).Except(["n_points"])];

    /// <summary>The posterior of its level. The first release did not store it.</summary>
    public LevelDistribution? Level { get; init; }

    /// <summary>Null if it has no heterozygous SNP.</summary>
    public MinorFraction? Alleles { get; init; }

    public int Points => LastIndex - FirstIndex + 1;

    public static SegmentRow[] From(StoredRows rows) =>
        [.. Enumerable.Range(0, rows.Count).Select(i => From(rows, i)).OrderBy(row => row.FirstIndex)];

    private static SegmentRow From(StoredRows rows, int i)
    {
        double Real(string column) => rows.Reals(column)[i];
        long Whole(string column) => rows.Integers(column)[i];

        return new SegmentRow(
            (int)Whole("first_index"),
            (int)Whole("last_index"),
            Whole("start"),
            Whole("end"),
            Real("mean"),
            Real("mean_lower"),
            Real("mean_upper"),
            double.IsNaN(Real("probability")) ? null : Real("probability"))
        {
            Level = LevelFamilies.Named(rows.Texts("level_distribution")[i]) is { } family
                ? new(
                    family,
                    Real("level_location"),
                    Real("level_scale"),
                    Real("level_shape"),
                    Real("level_second_shape"))
                : null,
            Alleles = Whole("n_snps") > 0
                ? new(
                    (int)Whole("n_snps"),
                    Real("minor_fraction"),
                    Real("minor_fraction_lower"),
                    Real("minor_fraction_upper"),
                    new(Real("allele_spread"), Real("allele_spread_sd"), Real("allele_spread_floor")))
                : null,
        };
    }
}
