using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A pool of one, where <see cref="TableLog"/> serves. That is short enough for a single loop.</summary>
internal sealed unsafe class LoneChannel(KnownVariance only) : ChannelPool([only])
{
    [MethodImpl(Jit.Hot)]
    public override void Add(in Starts starts, in Ends ends, TileSum sum)
    {
        var log = new TableLog();
        ref var channel = ref Members[0];
        var columns = new KnownColumns<Lanes512>(channel, ends);
        Lanes512 constant = Lanes512.Of(channel.Constant), half = Lanes512.Of(0.5);
        for (int i = 0, rows = starts.Count; i < rows; i++)
        {
            var start = starts[i];
            var (weight, total) = KnownColumns<Lanes512>.AtStart(channel, start);
            double* target = sum.Target(i), terms = sum.Terms(i, start);
            for (nint j = 0, width = ends.Count; j < width; j += Lanes512.Count)
            {
                var v = columns.Weight(j, weight);
                var twice = columns.Square(j, total) / v - log.Of(v);
                Lanes512.Store(Lanes512.MultiplyAdd(twice, half, Lanes512.Load(terms + j) + constant), target + j);
            }
        }
    }
}
