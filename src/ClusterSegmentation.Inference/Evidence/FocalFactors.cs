using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A place where a short segment would leave a level and return to it, which the prior favours.</summary>
/// <param name="Place">The place, from 0, that the segment must hold.</param>
/// <param name="Longest">The longest segment that is favoured. It is less than a leaf.</param>
/// <param name="LogFactor">The logarithm of the factor on its prior weight. It is not negative.</param>
internal readonly record struct FocalEvent(int Place, int Longest, double LogFactor);

/// <summary>Adds the factors of focal events to log f, for a profile read in one direction.</summary>
/// <param name="events">In the order of their places.</param>
internal sealed unsafe class FocalFactors(FocalEvent[] events)
{
    private readonly int[] places = Array.ConvertAll(events, focal => focal.Place);
    private readonly int reach = events.Length == 0 ? 0 : events.Max(focal => focal.Longest);

    // Place p lies between the boundaries p and p + 1.
    public FocalFactors Reversed(Grid grid) =>
        new([.. Enumerable.Reverse(events).Select(focal => focal with { Place = grid.Mirror(focal.Place + 1) })]);

    public double LogFactor(int start, int end) => end - start > reach ? 0 : Sum(start, end, end - start);

    /// <summary>An upper bound on what a segment from the start gains by the places before this end.</summary>
    public double MostGained(int start, int end) => reach == 0 ? 0 : Sum(start, Math.Min(end, start + reach), 0);

    /// <summary>False if no segment from these starts to these ends has a factor.</summary>
    public bool MayFavour(Stretch starts, Stretch ends) =>
        FirstFrom(ends.From - reach) is var first && first < places.Length && places[first] < starts.To + reach;

    [MethodImpl(Jit.Hot)]
    public void Add(in Starts starts, in Ends ends, double* target)
    {
        if (reach == 0)
        {
            return;
        }

        int lowest = ends[0], highest = ends[ends.Count - 1];
        for (var j = 0; j < ends.Count && ends.Scattered != null; j++)
        {
            lowest = Math.Min(lowest, ends[j]);
            highest = Math.Max(highest, ends[j]);
        }

        var first = FirstFrom(lowest - reach);
        if (first == places.Length || places[first] >= highest)
        {
            return;
        }

        for (var i = 0; i < starts.Count; i++, target += Tiling.Stride)
        {
            var start = starts[i];
            if (start + reach >= lowest && MostGained(start, highest) > 0)
            {
                for (var j = 0; j < ends.Count; j++)
                {
                    target[j] += LogFactor(start, ends[j]);
                }
            }
        }
    }

    // Over the events at the places from one up to another that favour a segment of this length.
    private double Sum(int from, int to, int length)
    {
        double sum = 0;
        for (var e = FirstFrom(from); e < places.Length && places[e] < to; e++)
        {
            sum += length <= events[e].Longest ? events[e].LogFactor : 0;
        }

        return sum;
    }

    private int FirstFrom(int place) => Array.BinarySearch(places, place) is var found && found < 0 ? ~found : found;
}
