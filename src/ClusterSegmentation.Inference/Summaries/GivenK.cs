using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>The posterior given K: a backward pass against the forward sums, and what follows from the two.</summary>
internal sealed unsafe class GivenK : IDisposable
{
    private readonly EngineContext context;
    private readonly PathTable backward;
    private readonly double floor;
    private readonly double[] totals;
    private readonly BackwardRule backwardRule;
    private readonly double[] changeProbability;

    public GivenK(ProfileEvidence profile, ForwardPass forward, int k, EngineContext context)
    {
        Profile = profile;
        Forward = forward;
        K = k;
        this.context = context;
        LogZ = forward.LogZ(k);
        totals = new double[k + 1];
        floor = forward.Engine == "dense" ? 1e-19 : 1e-12;
        backward = new PathTable(profile.Backward.Grid, keepsBest: false);
        backwardRule = new BackwardRule(backward, profile.Backward, forward, k, floor, context.Kernel)
        {
            Observer = Keep,
        };
        changeProbability = new double[profile.Forward.Grid.Size];
        Locations = [.. Enumerable.Range(0, k + 1).Select(_ => new List<LocationBlock>())];
    }

    public ProfileEvidence Profile { get; }

    public ForwardPass Forward { get; }

    public int K { get; }

    public double LogZ { get; }

    /// <summary>For each change-point, its blocks in order. Numbers 0 and K are the profile's two ends.</summary>
    public List<LocationBlock>[] Locations { get; }

    /// <summary>
    /// The most by which a change-point's probabilities miss a sum of 1. The two passes are independent, so this
    /// measures their errors.
    /// </summary>
    public double Inconsistency { get; private set; }

    /// <summary>By boundary, the probability of any change there.</summary>
    public ReadOnlyMemory<double> ChangeProbability => changeProbability.AsMemory(0, Profile.Places);

    public void RunBackward()
    {
        // The pass starts from the profile's end, which is certain.
        var origin = Profile.Backward.Grid.First;
        var certain = stackalloc double[Tiling.Block];
        certain[origin % Tiling.Block] = 1;
        Keep(0, Tiling.RoundDown(origin, Tiling.Block), certain);
        Run(backward, Profile.Backward, backwardRule);
        Inconsistency = totals.Max(total => Math.Abs(total - 1));

        // The errors of the segments on either side add up, but most of that sum is common to all places of a
        // change-point.
        for (var number = 0; number <= K; number++)
        {
            Locations[number].Reverse();
            foreach (var location in Locations[number])
            {
                location.ScaleAndAdd(1 / totals[number], changeProbability);
            }
        }

        changeProbability[0] = 0;
        changeProbability[Profile.Places] = 0;
    }

    /// <summary>S_K(i, j) = Σ F_{c}(i) f(i, j) G_{K−c−1}(j) / Z over the change-points c.</summary>
    public double SegmentProbability(int start, int end)
    {
        var logF = Profile.Forward.LogF(start, end);
        var layers = backward.Layers(Mirror(start) / Tiling.Leaf).Within(new Stretch(1, K + 1));
        double sum = 0;
        for (var layer = layers.From; layer < layers.To; layer++)
        {
            var log = Forward.Table.Log(K - layer, start) + logF + backward.Log(layer - 1, Mirror(end)) - LogZ;
            sum += log > -60 ? Math.Exp(log) / totals[K - layer + 1] : 0;
        }

        return Math.Min(1, sum);
    }

    /// <summary>A channel's level at each place. Each channel after the first needs its own backward pass.</summary>
    public ReadOnlyMemory<double> PosteriorMean(int channel)
    {
        if (channel == 0)
        {
            return PosteriorMean(channel, backward, backwardRule);
        }

        using var starting = new PathTable(Profile.Backward.Grid, keepsBest: false);
        var rule = new BackwardRule(starting, Profile.Backward, Forward, K, floor, context.Kernel)
        {
            Earlier = backward,
        };
        Run(starting, Profile.Backward.WithMeansOf(channel), rule);
        return PosteriorMean(channel, starting, rule);
    }

    public void Dispose() => backward.Dispose();

    private int Mirror(int boundary) => Profile.Forward.Grid.Mirror(boundary);

    private int MirroredBlock(int block) => Mirror(block + Tiling.Block - 1);

    private void Keep(int layer, int block, double* probability)
    {
        var logRest = backward[block / Tiling.Leaf, layer]!.Log + block % Tiling.Leaf;
        var location = new LocationBlock(MirroredBlock(block), probability, logRest, backward.Arena);
        totals[K - layer] += location.Total;
        Locations[K - layer].Add(location);
    }

    // A running sum of probability times level, over the segments that start minus those that end. The backward pass
    // carried the level of the segment that starts at each state, and a forward one carries that of the one that ends.
    private ReadOnlyMemory<double> PosteriorMean(int channel, PathTable starting, BackwardRule startingRule)
    {
        using var ending = new PathTable(Profile.Forward.Grid, keepsBest: false);
        var meanFloor = 100 * floor;
        var rule = new EndingLevelRule(starting, startingRule, K, LogZ, meanFloor, context.Kernel)
        {
            Reuses = K <= Forward.Kept?.Ceiling ? Forward.Kept : null,
        };
        Run(ending, Profile.Forward.WithMeansOf(channel), rule);
        var mean = new double[Profile.Forward.Grid.Size];
        for (var number = 0; number < K; number++)
        {
            foreach (var block in Locations[number])
            {
                if (block.Largest < meanFloor)
                {
                    continue;
                }

                var after = starting.AuxFrom(K - number, MirroredBlock(block.Start));
                block.AddSteps(ending.AuxFrom(number, block.Start), after, mean);
            }
        }

        var scale = Profile.Channels[channel];
        CompensatedSum level = default;
        for (var i = 0; i < Profile.Places; i++)
        {
            level.Add(mean[i]);
            mean[i] = scale.Centre + scale.Unit * level.Value;
        }

        return mean.AsMemory(0, Profile.Places);
    }

    private void Run(PathTable table, SegmentEvidence evidence, ConditionalRule rule)
    {
        rule.Masses[evidence.Grid.First / Tiling.Leaf] = 1;
        Sweep.Run(table, evidence, rule, context, Forward.Approximation);
    }
}
