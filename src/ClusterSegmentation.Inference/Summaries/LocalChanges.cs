using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Selection;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>
/// What the posterior says of each reported change while the changes around it stay in place. Neither its rank nor the
/// doubt about K elsewhere on the profile enters.
/// </summary>
internal sealed unsafe class LocalChanges : IDisposable
{
    // In nats below the best place. Two million such places add up to less than 1e-11.
    private const double Negligible = 40;

    private readonly Arena arena = new();
    private readonly ProfileEvidence profile;
    private readonly int[] boundaries;
    private readonly PriorOnK prior;
    private readonly double* scores;
    private readonly double* rest;

    // For each change, the log of its weight at all places between its neighbours over that at the reported one.
    private readonly double[] logSpreads;

    /// <param name="profile">The evidence.</param>
    /// <param name="boundaries">The reported segmentation, with both ends of the profile.</param>
    /// <param name="options">The prior on K.</param>
    public LocalChanges(ProfileEvidence profile, int[] boundaries, InferenceOptions options)
    {
        this.profile = profile;
        this.boundaries = boundaries;
        prior = new PriorOnK(profile.Places, options);
        scores = arena.Take(profile.Places + Tiling.Block);
        rest = arena.Take(profile.Places + Tiling.Block);
        logSpreads = new double[K + 1];
        for (var number = 1; number < K; number++)
        {
            logSpreads[number] = LogTotal(Splits(number - 1, number + 1)) - LogHeld(number - 1, number + 1);
        }
    }

    private int K => boundaries.Length - 1;

    /// <summary>The posterior of its place between its neighbours, without the places of negligible weight.</summary>
    [MethodImpl(Jit.Hot)]
    public LocationProbability[] Location(int number)
    {
        var splits = Splits(number - 1, number + 1);
        var logTotal = logSpreads[number] + LogHeld(number - 1, number + 1);
        var count = 0;
        foreach (var split in splits)
        {
            count += split > logTotal - Negligible ? 1 : 0;
        }

        var places = new LocationProbability[count];
        for (int i = 0, next = 0; next < count; i++)
        {
            if (splits[i] > logTotal - Negligible)
            {
                places[next++] = new(boundaries[number - 1] + i + 2, Math.Min(1, Math.Exp(splits[i] - logTotal)));
            }
        }

        return places;
    }

    /// <summary>
    /// Its probability against the segmentations that lack it. Either it alone is gone, and then a neighbour may move
    /// toward it; or a neighbour is gone too, as when both are the edges of a chance bump.
    /// </summary>
    public double Existence(int number)
    {
        var alone = LogOddsOfNone(number, number);
        var together = LogSpace.Impossible;
        foreach (var neighbour in (int[])[number - 1, number + 1])
        {
            if (neighbour > 0 && neighbour < K)
            {
                alone = Math.Max(alone, LogOddsOfNeighbourAlone(number, neighbour));
                var both = LogOddsOfNone(Math.Min(number, neighbour), Math.Max(number, neighbour));
                together = LogSpace.Add(together, both);
            }
        }

        return 1 / (1 + Math.Exp(LogSpace.Add(alone, together)));
    }

    public void Dispose() => arena.Dispose();

    [MethodImpl(Jit.Hot)]
    private static double LogTotal(ReadOnlySpan<double> logs)
    {
        var largest = LogSpace.Impossible;
        foreach (var log in logs)
        {
            largest = double.MaxNative(largest, log);
        }

        // Four lanes on every processor, so that the order of the sum is the same.
        Vector256<double> sums = default, top = Vector256.Create(largest), least = Vector256.Create(-Negligible);
        for (; logs.Length >= 4; logs = logs[4..])
        {
            var below = Vector256.Create(logs) - top;
            if (Vector256.GreaterThanAny(below, least))
            {
                sums += Vector256.Exp(Vector256.MaxNative(below, least));
            }
        }

        var sum = sums[0] + sums[1] + sums[2] + sums[3];
        foreach (var log in logs)
        {
            if (log > largest - Negligible)
            {
                sum += Math.Exp(log - largest);
            }
        }

        return largest + Math.Log(sum);
    }

    private double LogOddsOfNone(int first, int last)
    {
        var odds = profile.Forward.LogF(boundaries[first - 1], boundaries[last + 1]) - LogReported(first, last);
        for (var gone = 1; gone <= last - first + 1; gone++)
        {
            odds -= prior.LogStep(K - gone);
        }

        return odds;
    }

    // One change in place of the two, nearer to the neighbour's place than to this one's.
    private double LogOddsOfNeighbourAlone(int number, int neighbour)
    {
        int first = Math.Min(number, neighbour), last = first + 1;
        var splits = Splits(first - 1, last + 1);
        var middle = (boundaries[first] + boundaries[last]) / 2 - boundaries[first - 1];
        var alone = LogTotal(neighbour == first ? splits[..middle] : splits[middle..]);
        return alone - LogReported(first, last) - prior.LogStep(K - 1);
    }

    // The weight of the reported segments around some changes, with each change summed over its places in turn.
    private double LogReported(int first, int last) =>
        LogHeld(first - 1, last + 1) + logSpreads[first..(last + 1)].Sum();

    private double LogHeld(int from, int to) =>
        Enumerable.Range(from, to - from).Sum(s => profile.Forward.LogF(boundaries[s], boundaries[s + 1]));

    // log f(a, t) f(t, b) for each t between two reported boundaries a and b. The next call overwrites it.
    [MethodImpl(Jit.Hot)]
    private ReadOnlySpan<double> Splits(int from, int to)
    {
        var between = new Stretch(boundaries[from] + 1, boundaries[to]);
        profile.Forward.LogF(boundaries[from], between, scores);
        profile.LogFTo(boundaries[to], between, rest);
        for (var i = 0; i < between.Length; i++)
        {
            scores[i] += rest[i];
        }

        return new ReadOnlySpan<double>(scores, between.Length);
    }
}
