using System.IO.Compression;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// Packs every point of a profile into a few bytes, for <c>store.js</c> to unpack. Five columns of doubles,
/// and a sixth if it has SNPs, are rounded to what a reader can see, split into planes of their first, second, …
/// eighth bytes, and deflated.
/// </summary>
internal static class PointPacker
{
    private const int AllBits = 52;
    private const int ProbabilityBits = 12;
    private const int FractionBits = 9;
    private const double LeastProbability = 1e-6;

    public static byte[] Pack(ProfilePoints points)
    {
        // Enough bits to resolve 1/256 of the noise at the highest level, and for counts to stay whole.
        var highest = points.Means.Max(Math.Abs);
        var wanted = Math.Ceiling(Math.Log2(highest / points.Scale.NoiseSd)) + 8;
        var levelBits = double.IsNaN(wanted) ? AllBits : (int)Math.Clamp(wanted, 12, AllBits);
        var valueBits = points.Profile.Row.IsCount && !points.Weighted ? AllBits : levelBits;

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
        {
            var column = new double[points.Count];
            var planes = new byte[sizeof(double) * points.Count];
            void Write(ReadOnlySpan<double> values, int bits)
            {
                SplitRounded(values, bits, planes);
                deflate.Write(planes);
            }

            double[] Column(Func<int, double> value)
            {
                for (var i = 0; i < column.Length; i++)
                {
                    column[i] = value(i);
                }

                return column;
            }

            Write(Column(i => points.Starts[i] - (i == 0 ? 0 : points.Starts[i - 1])), AllBits);
            Write(Column(i => points.Ends[i] - points.Starts[i]), AllBits);
            Write(points.Values, valueBits);
            Write(points.Means, levelBits);
            Write(Column(i => points.ChangeProbabilities[i] < LeastProbability ? 0 : points.ChangeProbabilities[i]), ProbabilityBits);
            if (points.Baf.Length > 0)
            {
                Write(points.Baf, FractionBits);
            }
        }

        return packed.ToArray();
    }

    private static void SplitRounded(ReadOnlySpan<double> values, int mantissaBits, Span<byte> planes)
    {
        var unit = 1UL << (AllBits - mantissaBits);
        for (var i = 0; i < values.Length; i++)
        {
            var bits = (BitConverter.DoubleToUInt64Bits(values[i]) + (unit / 2)) & ~(unit - 1);
            for (var plane = 0; plane < sizeof(double); plane++)
            {
                planes[(plane * values.Length) + i] = (byte)(bits >> (8 * plane));
            }
        }
    }
}
