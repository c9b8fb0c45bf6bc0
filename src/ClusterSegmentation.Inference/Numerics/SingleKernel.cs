using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// A tile in single precision. With s and v each the sum of a start's part and an end's, its entries are
/// e = 2^(s²/v + the end's shift) / √v and g = e · s/v.
/// </summary>
/// <param name="room">For <see cref="Room"/> floats.</param>
/// <param name="rows">The number of starts, in whole blocks.</param>
/// <param name="columns">The number of ends, in whole blocks.</param>
/// <param name="layers">The number of rows of weights. One more is read if it is odd.</param>
internal readonly unsafe struct SingleTile(float* room, int rows, int columns, int layers)
{
    /// <summary>The pitch of all rows. It leaves a vector's gap after each.</summary>
    public const int Pitch = Tiling.Leaf + Tiling.Block;

    public const int MostLayers = 36;

    public const int Room = (5 + 3 * MostLayers + 2 * Tiling.Block) * Pitch;

    public int Rows => rows;

    public int Columns => columns;

    public int Layers => layers;

    public float* StartS => room;

    public float* StartV => room + Pitch;

    public float* EndS => room + 2 * Pitch;

    public float* EndV => room + 3 * Pitch;

    public float* EndShift => room + 4 * Pitch;

    /// <summary>a, by layer and start.</summary>
    public float* Weights => room + 5 * Pitch;

    /// <summary>a·e, by layer and end.</summary>
    public float* Sums => Weights + MostLayers * Pitch;

    /// <summary>a·g.</summary>
    public float* Totals => Sums + MostLayers * Pitch;

    /// <summary>e and g of every start, at one vector of ends.</summary>
    public float* Entries => Totals + MostLayers * Pitch;
}

/// <summary>The loops in single precision, at one width.</summary>
internal abstract class SingleKernel
{
    /// <summary>Writes the tile's sums and totals. Returns its largest exponent of 2.</summary>
    public abstract float Multiply(in SingleTile tile);
}

internal sealed unsafe class SingleKernel<T> : SingleKernel
    where T : struct, ISingles<T>
{
    // Adding this rounds to a whole number, and leaves it in the lowest bits.
    private const float Rounder = 3 << 22;

    [MethodImpl(Jit.Hot)]
    public override float Multiply(in SingleTile tile)
    {
        Bounds.Line(tile.StartS, SingleTile.Room);
        Bounds.AtMost(Math.Max(tile.Rows, tile.Columns), Tiling.Leaf);
        Bounds.Multiple(tile.Rows | tile.Columns, Tiling.Block);
        Bounds.AtMost(tile.Layers, SingleTile.MostLayers);
        var largest = T.Of(0);
        for (var j = 0; j < tile.Columns; j += T.Count)
        {
            largest = T.Max(largest, Evaluate(tile, j));
            for (var row = 0; row < tile.Layers * SingleTile.Pitch; row += 2 * SingleTile.Pitch)
            {
                var place = row + j;
                MultiplyTwoLayers(tile.Weights + row, tile.Entries, tile.Rows, tile.Sums + place, tile.Totals + place);
            }
        }

        T.Store(largest, tile.Entries);
        var most = 0f;
        foreach (var lane in new Span<float>(tile.Entries, T.Count))
        {
            most = Math.Max(most, lane);
        }

        return most;
    }

    // In one loop the chain of dependent operations is so long that the processor idles. Two keep it busier.
    [MethodImpl(Jit.Hot)]
    private static T Evaluate(in SingleTile tile, int column)
    {
        T endS = T.Load(tile.EndS + column), endV = T.Load(tile.EndV + column);
        float* startS = tile.StartS, startV = tile.StartV, entry = tile.Entries;
        for (nint i = 0, rows = tile.Rows; i < rows; i++, entry += 2 * T.Count)
        {
            var root = T.InverseRoot(endV + T.Of(startV[i]));
            T.Store(root, entry);
            T.Store((endS + T.Of(startS[i])) * root, entry + T.Count);
        }

        T largest = T.Of(0), shift = T.Load(tile.EndShift + column);
        for (float* next = tile.Entries; next < entry; next += 2 * T.Count)
        {
            T root = T.Load(next), z = T.Load(next + T.Count), exponent = T.MultiplyAdd(z, z, shift);
            largest = T.Max(largest, exponent);
            var e = Exp2(exponent) * root;
            T.Store(e, next);
            T.Store(e * (z * root), next + T.Count);
        }

        return largest;
    }

    // 2^k · 2^r with |r| at most ½. The polynomial meets 2^r at Chebyshev's nodes, and is within 1.1e-7 of it.
    [MethodImpl(Jit.Inline)]
    private static T Exp2(T x)
    {
        T k = x + T.Of(Rounder), r = x - (k - T.Of(Rounder));
        var p = T.MultiplyAdd(r, T.Of(0.00133908634f), T.Of(0.00967603192f));
        p = T.MultiplyAdd(p, r, T.Of(0.0555035711f));
        p = T.MultiplyAdd(p, r, T.Of(0.240221075f));
        p = T.MultiplyAdd(p, r, T.Of(0.693147188f));
        return T.AddToExponent(T.MultiplyAdd(p, r, T.Of(1.00000008f)), k);
    }

    // Even and odd starts have sums of their own, which halves the wait for each FMA.
    [MethodImpl(Jit.Hot)]
    private static void MultiplyTwoLayers(float* a, float* entry, nint rows, float* sums, float* totals)
    {
        const int Upper = SingleTile.Pitch;
        T evenS = default, evenT = default, evenUpperS = default, evenUpperT = default;
        T oddS = default, oddT = default, oddUpperS = default, oddUpperT = default;
        for (nint i = 0; i < rows; i += 2, entry += 4 * T.Count)
        {
            Add(a + i, entry, ref evenS, ref evenT, ref evenUpperS, ref evenUpperT);
            Add(a + i + 1, entry + 2 * T.Count, ref oddS, ref oddT, ref oddUpperS, ref oddUpperT);
        }

        T.Store(evenS + oddS, sums);
        T.Store(evenT + oddT, totals);
        T.Store(evenUpperS + oddUpperS, sums + Upper);
        T.Store(evenUpperT + oddUpperT, totals + Upper);
    }

    [MethodImpl(Jit.Inline)]
    private static void Add(float* a, float* entry, ref T s, ref T t, ref T upperS, ref T upperT)
    {
        T e = T.Load(entry), g = T.Load(entry + T.Count), lower = T.Of(*a), upper = T.Of(a[SingleTile.Pitch]);
        s = T.MultiplyAdd(lower, e, s);
        t = T.MultiplyAdd(lower, g, t);
        upperS = T.MultiplyAdd(upper, e, upperS);
        upperT = T.MultiplyAdd(upper, g, upperT);
    }
}
