using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>
/// The hash of a series of rows: Σ h(row i) · Base^(n − i), modulo 2^64. The hashes of two stretches give that of both,
/// so it does not depend on where row groups or excerpts are cut. Journals hold it, so it must not change.
/// </summary>
internal static class RowHash
{
    /// <summary>Odd, so that no row's term ever vanishes: 2^64 over the golden ratio.</summary>
    private const ulong Base = 0x9E37_79B9_7F4A_7C15;

    public static ulong Continue(ulong hash, PointRows rows)
    {
        var seeds = SeedsOf(rows);
        for (var i = 0; i < rows.Count; i++)
        {
            hash = (hash * Base) + OfRow(rows, i, seeds is null ? 0 : (long)seeds[i]);
        }

        return hash;
    }

    /// <summary>The hash of one stretch followed by another.</summary>
    public static ulong Join(ulong first, ulong second, long secondRows)
    {
        for (var power = Base; secondRows > 0; secondRows >>= 1)
        {
            first *= (secondRows & 1) == 1 ? power : 1;
            power *= power;
        }

        return first + second;
    }

    /// <summary>The first release chained the rows, each hash being the seed of the next.</summary>
    public static ulong ContinueFirstFormat(ulong hash, PointRows rows)
    {
        for (var i = 0; i < rows.Count; i++)
        {
            hash = OfRow(rows, i, (long)hash);
        }

        return hash;
    }

    public static ulong Of(params ReadOnlySpan<ulong> words) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(words));

    public static ulong Of(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    /// <summary>Each row's extras as one number. A null adds nothing, like a column that is not there.</summary>
    private static ulong[]? SeedsOf(PointRows rows)
    {
        if (rows.Extras.IsEmpty)
        {
            return null;
        }

        var seeds = new ulong[rows.Count];
        foreach (var (role, column) in rows.Extras.Numbers.Index())
        {
            var cells = column.Span;
            for (var i = 0; i < cells.Length; i++)
            {
                seeds[i] += double.IsNaN(cells[i]) ? 0 : Of((ulong)role, BitConverter.DoubleToUInt64Bits(cells[i]));
            }
        }

        var classes = rows.Extras.Classes.Span;
        for (var i = 0; i < classes.Length; i++)
        {
            seeds[i] += classes[i] is { } name ? Of(name) : 0;
        }

        return seeds;
    }

    private static ulong OfRow(PointRows rows, int i, long seed)
    {
        ReadOnlySpan<long> words =
        [
            rows.Starts.Span[i],
            rows.Ends.Span[i],
            BitConverter.DoubleToInt64Bits(rows.Values.Span[i]),
            BitConverter.DoubleToInt64Bits(rows.WeightAt(i)),
        ];
        return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(words), seed);
    }
}
