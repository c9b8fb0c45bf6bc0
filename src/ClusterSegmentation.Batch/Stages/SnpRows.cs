using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>A sample's SNPs on one chromosome, in order. They need not lie on its points.</summary>
internal sealed record SnpRows(long[] Positions, PointExtras Alleles)
{
    /// <summary>A SNP further than this from every point says nothing of any.</summary>
    private const long Farthest = 1_000_000;

    private static readonly (ColumnRole Own, ColumnRole AsNormal)[] Pairs =
    [
        (ColumnRole.Baf, ColumnRole.NormalBaf),
        (ColumnRole.RefCount, ColumnRole.NormalRefCount),
        (ColumnRole.AltCount, ColumnRole.NormalAltCount),
    ];

    /// <summary>The rows that have alleles, whether they have a value or not. Null if there are none.</summary>
    public static SnpRows? Of(IReadOnlyList<TrackPiece> pieces)
    {
        if (pieces.All(piece => Pairs.All(pair => piece.Rows.Extras[pair.Own].IsEmpty)))
        {
            return null;
        }

        var all = PointRows.Join([.. pieces.OrderBy(piece => (piece.Source, piece.Group)).Select(p => p.Rows)]);
        var (baf, reads) = (all.Extras[ColumnRole.Baf], all.Extras[ColumnRole.RefCount]);
        static bool Has(ReadOnlyMemory<double> column, int row) => !column.IsEmpty && !double.IsNaN(column.Span[row]);
        long Middle(int row) => (all.Starts.Span[row] + all.Ends.Span[row]) / 2;
        int[] rows = [.. Enumerable.Range(0, all.Count).Where(row => Has(baf, row) || Has(reads, row)).OrderBy(Middle)];
        return rows.Length == 0 ? null : new(Array.ConvertAll(rows, Middle), all.Extras.Select(rows));
    }

    /// <summary>With the normal's alleles at the same positions, unless the rows have a normal's already.</summary>
    public SnpRows WithNormal(SnpRows? normal)
    {
        if (normal is null || Pairs.Any(pair => !Alleles[pair.AsNormal].IsEmpty))
        {
            return this;
        }

        var rows = new int[Positions.Length];
        for (int snp = 0, row = 0; snp < rows.Length; snp++)
        {
            while (row < normal.Positions.Length && normal.Positions[row] < Positions[snp])
            {
                row++;
            }

            rows[snp] = row < normal.Positions.Length && normal.Positions[row] == Positions[snp] ? row++ : -1;
        }

        var alleles = Alleles;
        foreach (var (own, asNormal) in Pairs.Where(pair => !normal.Alleles[pair.Own].IsEmpty))
        {
            var cells = normal.Alleles[own];
            alleles = alleles.With(asNormal, Array.ConvertAll(rows, row => row < 0 ? double.NaN : cells.Span[row]));
        }

        return this with { Alleles = alleles };
    }

    /// <summary>Gives each SNP to the point that holds it, or else to the nearest.</summary>
    /// <param name="parts">The chromosome's profiles that have points, in order.</param>
    public IEnumerable<ProfileRecord> Place(IReadOnlyList<ProfileRecord> parts)
    {
        var snp = 0;
        foreach (var (number, part) in parts.Index())
        {
            var end =
                number + 1 < parts.Count ? (part.Ends.Span[^1] + parts[number + 1].Starts.Span[0]) / 2 : long.MaxValue;
            List<int> snps = [], points = [];
            for (var point = -1; snp < Positions.Length && Positions[snp] <= end; snp++)
            {
                point = Nearest(part, point, Positions[snp]);
                if (Distance(part, point, Positions[snp]) <= Farthest)
                {
                    snps.Add(snp);
                    points.Add(point);
                }
            }

            var chosen = Alleles.Select([.. snps]);
            yield return snps.Count == 0 ? part : part with
            {
                Sites = new AlleleSites(points.ToArray())
                {
                    Baf = chosen[ColumnRole.Baf],
                    NormalBaf = chosen[ColumnRole.NormalBaf],
                    RefCount = chosen[ColumnRole.RefCount],
                    AltCount = chosen[ColumnRole.AltCount],
                    NormalRefCount = chosen[ColumnRole.NormalRefCount],
                    NormalAltCount = chosen[ColumnRole.NormalAltCount],
                },
            };
        }
    }

    private static long Distance(ProfileRecord profile, int point, long position) =>
        Math.Max(0, Math.Max(profile.Starts.Span[point] - position, position - profile.Ends.Span[point]));

    /// <summary>
    /// Looks on from the last SNP's point, or -1. Where points share a position, each SNP takes the next.
    /// </summary>
    private static int Nearest(ProfileRecord profile, int last, long position)
    {
        var starts = profile.Starts.Span;
        var point = last;
        while (point + 1 < starts.Length && starts[point + 1] < position)
        {
            point++;
        }

        var isNextNearer = point + 1 < starts.Length
            && (point < 0 || Distance(profile, point + 1, position) <= Distance(profile, point, position));
        return isNextNearer ? point + 1 : point;
    }
}
