using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Genes;

/// <summary>
/// Where along a profile's bases its changes may lie. A change at a point lies anywhere between the middle of the
/// point before and its own, so a gene that is narrower than that gets its share.
/// </summary>
internal sealed class BreakMap
{
    public static readonly string[] PointColumns = ["start", "end"];
    public static readonly string[] LocationColumns = ["number", "index", "probability"];

    private readonly long[] starts;
    private readonly long[] ends;
    private readonly Change[] changes;

    /// <param name="profile">Its segments and changes.</param>
    /// <param name="points">Its rows of <c>posteriors</c>. With none, a change is spread over its interval.</param>
    /// <param name="locations">Its rows of <c>change_point_posteriors</c>.</param>
    public BreakMap(ProfileSegments profile, StoredRows points, StoredRows locations)
    {
        starts = points.Integers("start").ToArray();
        ends = points.Integers("end").ToArray();
        double Middle(long index) => (starts[index - 1] + (double)ends[index - 1]) / 2;

        var places = Enumerable.Range(0, starts.Length > 0 ? locations.Count : 0).ToLookup(
            row => locations.Integers("number")[row],
            row => locations.Integers("index")[row] is var index && locations.Reals("probability")[row] is var mass
                ? new Place(Middle(index - 1), Math.Max(Middle(index - 1), Middle(index)), mass)
                : default);
        changes = Array.ConvertAll(profile.ChangePoints, change => new Change(
            profile.IsGivenK ? 1 : change.Existence ?? 1,
            places.Contains(change.Number)
                ? [.. places[change.Number].OrderBy(place => place.From)]
                : [new Place(change.CiStart - 0.5, change.CiEnd - 0.5, change.CiMass)]));
        Array.Sort(ends);
    }

    /// <summary>The points that overlap these bases; null if none are stored.</summary>
    public int? PointsIn(long start, long end) =>
        starts.Length == 0 ? null : Below(starts, end + 1) - Below(ends, start);

    /// <summary>The probability of at least one change, taking them as independent.</summary>
    public double BreakIn(long start, long end)
    {
        var none = 1.0;
        foreach (var change in changes)
        {
            none *= 1 - change.Existence * Math.Min(1, change.MassIn(start, end));
        }

        return 1 - none;
    }

    private static int Below(long[] sorted, long limit) => ~sorted.AsSpan().BinarySearch(new Edge(limit));

    private readonly record struct Place(double From, double To, double Mass);

    /// <summary>Lies just below a value, so that a search for it ends at the first that is not less.</summary>
    private readonly record struct Edge(double Value) : IComparable<long>, IComparable<Place>
    {
        public int CompareTo(long other) => Value <= other ? -1 : 1;

        public int CompareTo(Place other) => Value <= other.From ? -1 : 1;
    }

    private sealed record Change(double Existence, Place[] Places)
    {
        public double MassIn(long start, long end)
        {
            if (end < Places[0].From || start > Places[^1].To)
            {
                return 0;
            }

            double mass = 0;
            var first = Math.Max(0, ~Places.AsSpan().BinarySearch(new Edge(start)) - 1);
            for (var i = first; i < Places.Length && Places[i].From <= end; i++)
            {
                var (from, to, whole) = Places[i];
                var inside = Math.Min(to, end) - Math.Max(from, start);
                mass += inside < 0 ? 0 : to > from ? whole * inside / (to - from) : whole;
            }

            return mass;
        }
    }
}
