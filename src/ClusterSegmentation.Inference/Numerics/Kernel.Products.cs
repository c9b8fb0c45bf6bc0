using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// The register-blocked matrix products. Their accumulators are spelled out so that they stay in registers.
/// </summary>
internal sealed unsafe partial class Kernel<T>
{
    [MethodImpl(Jit.Hot)]
    public override void Multiply(
        Expectation carries,
        double* a,
        double* b,
        double* e,
        double* g,
        double* s,
        double* t,
        int layers,
        int depth,
        int columns)
    {
        Bounds.Matrix(a, layers, depth);
        Bounds.Matrix(b, b == null ? 0 : layers, depth);
        AssertMatrices(depth, columns, e, g);
        AssertMatrices(layers, columns, s, t);

        // Few layers cannot hide the latency of FMA, so they go in groups of even size.
        for (int groups = (layers + 5) / 6, done = 0; groups > 0; groups--)
        {
            var size = (layers - done + groups - 1) / groups;
            delegate*<Expectation, double*, double*, double*, double*, double*, double*, nint, nint, void> multiply;
            multiply = size switch
            {
                1 => &Multiply<One>,
                2 => &Multiply<Two>,
                3 => &Multiply<Three>,
                4 => &Multiply<Four>,
                5 => &Multiply<Five>,
                _ => &Multiply<Six>,
            };
            var row = done * Stride;
            multiply(carries, a + row, b == null ? null : b + row, e, g, s + row, t + row, depth, columns);
            done += size;
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Multiply<TLayers>(
        Expectation carries, double* a, double* b, double* e, double* g, double* s, double* t, nint depth, nint columns)
        where TLayers : struct, ICount
    {
        if (b == null)
        {
            MultiplyStrip<TLayers, One>(a, b, e, g, s, t, depth, columns, T.Count);
            return;
        }

        if (carries != Expectation.PairedEntropy)
        {
            MultiplyStrip<TLayers, Two>(a, b, e, g, s, t, depth, columns, T.Count);
            return;
        }

        // A product of one matrix is that of two, with every other vector of its columns as the second.
        MultiplyStrip<TLayers, One>(a, null, e, e + T.Count, s, s + T.Count, depth, columns, 2 * T.Count);
        MultiplyStrip<TLayers, One>(b, null, g, g + T.Count, t, t + T.Count, depth, columns, 2 * T.Count);
        for (var layer = 0; layer < TLayers.Value; layer++, s += Stride, t += Stride)
        {
            for (nint j = 0; j < columns; j += T.Count)
            {
                T above = T.Load(s + j), below = T.Load(t + j);
                T.Store((above + below) * T.Of(0.5), s + j);
                T.Store((above - below) * T.Of(0.5 / Delta), t + j);
            }
        }
    }

    // TWeights counts a, or a and b.
    [MethodImpl(Jit.Hot)]
    private static void MultiplyStrip<TLayers, TWeights>(
        double* a, double* b, double* e, double* g, double* s, double* t, nint depth, nint columns, nint step)
        where TLayers : struct, ICount
        where TWeights : struct, ICount
    {
        for (nint j = 0; j < columns; j += step)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
            T t0 = default, t1 = default, t2 = default, t3 = default, t4 = default, t5 = default;
            for (nint i = 0, place = j; i < depth; i++, place += Stride)
            {
                T x = T.Load(e + place), y = T.Load(g + place);
                Step<TLayers, TWeights>(0, a + i, b + i, x, y, ref s0, ref t0);
                Step<TLayers, TWeights>(1, a + i, b + i, x, y, ref s1, ref t1);
                Step<TLayers, TWeights>(2, a + i, b + i, x, y, ref s2, ref t2);
                Step<TLayers, TWeights>(3, a + i, b + i, x, y, ref s3, ref t3);
                Step<TLayers, TWeights>(4, a + i, b + i, x, y, ref s4, ref t4);
                Step<TLayers, TWeights>(5, a + i, b + i, x, y, ref s5, ref t5);
            }

            Keep<TLayers>(0, s0, t0, s + j, t + j);
            Keep<TLayers>(1, s1, t1, s + j, t + j);
            Keep<TLayers>(2, s2, t2, s + j, t + j);
            Keep<TLayers>(3, s3, t3, s + j, t + j);
            Keep<TLayers>(4, s4, t4, s + j, t + j);
            Keep<TLayers>(5, s5, t5, s + j, t + j);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Step<TLayers, TWeights>(int layer, double* a, double* b, T e, T g, ref T s, ref T t)
        where TLayers : struct, ICount
        where TWeights : struct, ICount
    {
        if (layer < TLayers.Value)
        {
            var weight = T.Of(a[layer * Stride]);
            s = T.MultiplyAdd(weight, e, s);
            t = T.MultiplyAdd(weight, g, t);
            if (TWeights.Value > 1)
            {
                t = T.MultiplyAdd(T.Of(b[layer * Stride]), e, t);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Keep<TLayers>(int layer, T sum, T total, double* s, double* t)
        where TLayers : struct, ICount
    {
        if (layer < TLayers.Value)
        {
            T.Store(sum, s + layer * Stride);
            T.Store(total, t + layer * Stride);
        }
    }
}
