using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>
/// The posterior of a change's place on the grid: the product of the likelihoods of the samples that have it, each
/// between its own neighbouring changes.
/// </summary>
internal sealed class SharedPlace
{
    // In nats below the best place. The search widens until its ends lie that low.
    private const double Negligible = 30;
    private const int FirstReach = 512;
    private const int Widening = 8;

    private readonly Stretch boundaries;
    private readonly double[] weights;

    /// <param name="change">Its boundary of the grid.</param>
    /// <param name="having">The samples whose drafts have it; at least one.</param>
    /// <param name="power">The share of an independent sample that each counts as.</param>
    public SharedPlace(int change, Member[] having, double power)
    {
        Change = change;
        var free = having.Select(member => member.Room(change)).Aggregate((these, those) => these.Within(those));
        var reach = FirstReach;
        double[] logs;
        double best;
        bool IsCut() => (boundaries.From > free.From && logs[0] > best - Negligible)
            || (boundaries.To < free.To && logs[^1] > best - Negligible);
        do
        {
            boundaries = free.Within(new Stretch(change - reach, change + reach));
            logs = new double[boundaries.Length];
            foreach (var member in having)
            {
                member.AddStepScores(change, boundaries, power, logs);
            }

            best = logs.Max();
            reach *= Widening;
        }
        while (IsCut());

        Best = boundaries.From + Array.IndexOf(logs, best);
        weights = Array.ConvertAll(logs, log => log > best - Negligible ? Math.Exp(log - best) : 0);
    }

    /// <summary>The boundary of the grid at which the drafts hold it.</summary>
    public int Change { get; }

    /// <summary>The most probable boundary of the grid.</summary>
    public int Best { get; }

    /// <summary>The same posterior over a sample's own indices, in order.</summary>
    public List<LocationProbability> In(Member member)
    {
        var total = weights.Sum();
        List<LocationProbability> places = [];
        foreach (var (b, weight) in weights.Index().Where(place => place.Item > 0))
        {
            var index = member.Own(boundaries.From + b) + 1;
            if (places.Count == 0 || places[^1].Index != index)
            {
                places.Add(new(index, 0));
            }

            places[^1] = new(index, places[^1].Probability + weight / total);
        }

        return places;
    }
}
