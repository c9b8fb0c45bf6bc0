using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>Receives the posterior probabilities of a block of states, in the direction of their pass.</summary>
internal unsafe delegate void BlockObserver(int layer, int block, double* probability);

/// <summary>
/// A pass given K, against the finished table of the opposite direction. The posterior probability F · G / Z of each
/// state is known as soon as the state is, so the states below a floor are dropped at exactly that cost.
/// </summary>
internal abstract unsafe class ConditionalRule(PathTable opposite, int k, double logZ, double floor, Kernel kernel)
    : SweepRule(new Stretch(1, k + 1))
{
    /// <summary>
    /// The expected number of boundaries in each leaf. The origin, which has no pass of its own, is added by the
    /// caller.
    /// </summary>
    public double[] Masses { get; } = new double[opposite.Leaves];

    /// <summary>Is told of each finished block that keeps a state.</summary>
    public BlockObserver? Observer { get; init; }

    public override bool CarriesMeans => true;

    public override bool Wants(int leaf) => !opposite.Live[Mirror(leaf)].IsEmpty;

    public override bool Wants(int leaf, int layer) => opposite[Mirror(leaf), k - layer] is not null;

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public override Stretch Prune(int layer, Stretch blocks, double* log)
    {
        var leaf = blocks.FirstLeaf;
        var offset = Tiling.Leaf - Tiling.Block - blocks.From % Tiling.Leaf;
        var other = opposite[Mirror(leaf), k - layer]!.Log + offset;

        // The opposite pass wrote its rows long ago, so the next leaf's are fetched early.
        var ahead = Mirror(leaf) > 0 && opposite[Mirror(leaf + 1), k - layer] is { } next ? next.Log + offset : null;
        var room = stackalloc double[Tiling.Block + 8];
        var probability = Arena.Align(room);
        Stretch live = default;
        for (var block = blocks.From; block < blocks.To; block += Tiling.Block)
        {
            var done = block - blocks.From;
            if (Sse.IsSupported && ahead != null)
            {
                Sse.Prefetch1(ahead - done);
                Sse.Prefetch1(ahead - done + Tiling.Block / 2);
            }

            kernel.KeepProbable(log + done, other - done, logZ, floor, probability);
            var masses = Vector256<double>.Zero;
            for (var j = 0; j < Tiling.Block; j += 4)
            {
                masses += Vector256.Load(probability + j);
            }

            if (masses[0] + masses[1] + masses[2] + masses[3] is > 0 and var mass)
            {
                Observer?.Invoke(layer, block, probability);
                Masses[leaf] += mass;
                live = live.Joined(Stretch.OfBlock(block));
            }
        }

        return live;
    }

    public override double? Mass(Stretch starts, Stretch ends) => MassOf(starts);

    public double MassOf(Stretch stretch)
    {
        double mass = 0;
        foreach (var leaf in Masses.AsSpan(stretch.FirstLeaf, stretch.LeafCount))
        {
            mass += leaf;
        }

        return mass;
    }

    /// <summary>
    /// The first live start of each leaf, for the same staircase of segments seen from the other end.
    /// </summary>
    protected static int[] Mirrored(int[] firstStarts)
    {
        var mirrored = new int[firstStarts.Length];
        for (int leaf = 0, reach = 0; leaf < mirrored.Length; leaf++)
        {
            while (reach < mirrored.Length && firstStarts[reach] < (leaf + 1) * Tiling.Leaf)
            {
                reach++;
            }

            mirrored[^(leaf + 1)] = (mirrored.Length - reach) * Tiling.Leaf;
        }

        return mirrored;
    }

    private int Mirror(int leaf) => opposite.Leaves - 1 - leaf;
}
