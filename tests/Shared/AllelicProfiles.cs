using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Testing;

/// <summary>Profiles of tumours whose copies of each allele are known, through the real segmenter.</summary>
internal static class AllelicProfiles
{
    /// <summary>Points lie 10 kb apart, and every second has a heterozygous SNP of 200 reads.</summary>
    /// <param name="key">Names the profile.</param>
    /// <param name="purity">The share of the cells that are the tumour's.</param>
    /// <param name="segments">Each segment's points, and its copies of each allele in the tumour.</param>
    public static ProfileRecord Of(ProfileKey key, double purity, params (int Points, int Major, int Minor)[] segments)
    {
        const int Reads = 200;
        double Copies(int tumour) => (purity * tumour) + 1 - purity;

        // Binomial in size, but in a cycle, so that no chance run of SNPs makes a segment of its own.
        double[] noise = [-1.45, 0.6, 0, 1.45, -0.6];
        var random = new Random(segments.Sum(segment => segment.Points));
        var values = new Draws(random.Next()).Steps(
            0.05, [.. segments.Select(s => (s.Points, Math.Log2((Copies(s.Major) + Copies(s.Minor)) / 2)))]);
        double[] alt =
        [
            .. segments.SelectMany(s => Enumerable.Repeat(1 / (1 + (Copies(s.Major) / Copies(s.Minor))), s.Points / 2))
                .Select((minor, snp) => (Reads * minor) + (noise[snp % 5] * Math.Sqrt(Reads * minor * (1 - minor))))
                .Select(reads => Math.Round(Math.Max(0, reads)))
                .Select(reads => random.Next(2) == 0 ? reads : Reads - reads),
        ];
        var sites = new AlleleSites(Enumerable.Range(0, alt.Length).Select(snp => 2 * snp).ToArray())
        {
            AltCount = alt,
            RefCount = Array.ConvertAll(alt, reads => Reads - reads),
            NormalBaf = Array.ConvertAll(alt, _ => 0.5),
        };
        long[] positions = [.. Enumerable.Range(1, values.Length).Select(i => i * 10_000L)];
        var profile = new ProfileValues(values, default, ValueKind.Log2) { Sites = sites };
        return new ProfileRecord(key, positions, positions, values)
        {
            Kind = ValueKind.Log2,
            Sites = sites,
            Result = Segmenter.Segment(profile, null, new SegmenterSettings(), CancellationToken.None),
        };
    }
}
