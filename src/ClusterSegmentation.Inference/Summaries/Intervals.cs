namespace ClusterSegmentation.Inference.Summaries;

/// <summary>Credible intervals of a location, from its places in order. Each holds the reported index.</summary>
internal static class Intervals
{
    // A distribution function that meets a level exactly must not miss it by rounding.
    private const double Rounding = 1e-12;

    public static CredibleInterval EqualTailed(IEnumerable<LocationProbability> places, int index, double credibility)
    {
        double tail = (1 - credibility) / 2, total = 0;
        int first = 0, last = 0, latest = index;
        foreach (var place in places)
        {
            total += place.Probability;
            first = first == 0 && total >= tail - Rounding ? place.Index : first;
            last = last == 0 && total >= 1 - tail - Rounding ? place.Index : last;
            latest = place.Index;
        }

        first = Math.Min(first, index);
        last = Math.Max(last == 0 ? latest : last, index);
        var mass = places.Where(place => place.Index >= first && place.Index <= last).Sum(place => place.Probability);
        return new CredibleInterval(first, last, Math.Min(1, mass));
    }

    /// <summary>Of those that are equally short, the one with the most mass. The index is among the places.</summary>
    public static CredibleInterval Shortest(LocationProbability[] places, int index, double credibility)
    {
        var best = new CredibleInterval(places[0].Index, places[^1].Index, places.Sum(place => place.Probability));
        double mass = 0;
        for (int first = 0, end = 0; first < places.Length && places[first].Index <= index; first++)
        {
            while (end < places.Length && (mass < credibility - Rounding || places[end].Index <= index))
            {
                mass += places[end++].Probability;
            }

            var saved = best.LastIndex - best.FirstIndex - (places[end - 1].Index - places[first].Index);
            if (mass >= credibility - Rounding && (saved > 0 || (saved == 0 && mass > best.Mass + Rounding)))
            {
                best = new CredibleInterval(places[first].Index, places[end - 1].Index, mass);
            }

            mass -= places[first].Probability;
        }

        return best with { Mass = Math.Min(1, best.Mass) };
    }
}
