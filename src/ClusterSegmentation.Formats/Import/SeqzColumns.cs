using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>
/// The columns of text in a Sequenza seqz file. Its rows give the depths of a tumour and its normal, and where the
/// normal is heterozygous the tumour's shares of the commoner allele and the rarer.
/// </summary>
internal sealed record SeqzColumns(int Zygosity, int Reference, int Alleles)
{
    private static readonly string[] Names =
        ["zygosity.normal", "base.ref", "AB.normal", "depth.tumor", "depth.normal", "Af", "Bf", "good.reads"];

    /// <summary>Null for any other table.</summary>
    public static (SeqzColumns Text, SnpTable Numbers)? Of(TableShape shape, IEnumerable<(ColumnRole, int)> shared)
    {
        if (Names.Select(name => ColumnMap.IndexOf(shape.Names, name)).OfType<int>().ToList() is not
            [var zygosity, var reference, var alleles, var depth, var normalDepth, var common, var rare, var reads])
        {
            return null;
        }

        // These three cells are put right by Complete.
        var extras = shared.ToDictionary();
        extras[ColumnRole.NormalBaf] = reads;
        extras[ColumnRole.RefCount] = common;
        extras[ColumnRole.AltCount] = rare;
        extras[ColumnRole.NormalDepth] = normalDepth;
        return (new(zygosity, reference, alleles), new(new([(depth, null)], ValueRule.Depth), [extras], false));
    }

    /// <summary>Turns the shares into reads of the reference allele and the other.</summary>
    public static void Complete(Span<double> cells, bool isHeterozygous, bool isReferenceCommoner)
    {
        // The roles' order puts these last, before the normal's depth.
        var (reads, common, rare) = (cells[^4], cells[^3], cells[^2]);
        cells[^4..^1].Fill(double.NaN);
        if (isHeterozygous)
        {
            cells[^4] = 0.5;
            cells[^3] = Math.Round(reads * (isReferenceCommoner ? common : rare));
            cells[^2] = Math.Round(reads * (isReferenceCommoner ? rare : common));
        }
    }
}
