using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Picks boundaries that represent a stretch. Each pick is the one farthest, on the <see cref="LandmarkMap"/>, from all
/// picks before it.
/// </summary>
internal sealed unsafe class Landmarks(SegmentEvidence evidence, Arena arena)
{
    private const int Room = LandmarkMap.Room;
    private const int Pitch = LandmarkMap.Pitch;
    private const int Lanes = LandmarkMap.Lanes;
    private const int Run = 8;

    // There are about this many near candidates for each pick. Those kept are this far apart in a domain of width 1.
    private const int Fineness = 6;
    private const float Spacing = 0.04f;

    private readonly LandmarkMap map = new(evidence, arena);
    private readonly int* candidates = arena.TakeIntegers(Pitch);

    // For each candidate kept, the squared distance from the nearest pick, and from the last one on the later axes.
    private readonly float* distances = (float*)arena.Take(Pitch / 2);
    private readonly float* laterDistances = (float*)arena.Take(Pitch / 2);

    /// <summary>Writes a number of boundaries, which repeat only if the stretch is shorter than that.</summary>
    public void Pick(Stretch stretch, int viewpoint, int count, int* picks)
    {
        Bounds.Line(picks, count);
        var total = Propose(stretch, viewpoint, Fineness * count);
        map.Locate(candidates, total, viewpoint);
        PickFarthest(Thin(total, Math.Max(1, total / count)), count, picks);
    }

    // Over two axes, from a pick to a vector of candidates.
    [MethodImpl(Jit.Inline)]
    private static Vector256<float> SquaredDistances(float* places, Vector256<float> x, Vector256<float> y)
    {
        Vector256<float> dx = Vector256.Load(places) - x, dy = Vector256.Load(places + Pitch) - y;
        return dx * dx + dy * dy;
    }

    // Distant boundaries look alike, so the step grows with the square of the distance, up to a small share of it and
    // of the stretch.
    [MethodImpl(Jit.Hot)]
    private int Propose(Stretch stretch, int viewpoint, int fineness)
    {
        var sign = stretch.From > viewpoint ? 1 : -1;
        var nearest = sign > 0 ? stretch.From - viewpoint : viewpoint - stretch.To + 1;
        var farthest = nearest + stretch.Length - 1;
        var growth = 1.0 / fineness / nearest;
        var next = candidates;
        for (var distance = nearest; distance < farthest && next - candidates < Room - Run;)
        {
            var longest = Math.Min(2.0 * stretch.Length, 8.0 * distance) / fineness;
            var step = Math.Max(1, (int)Math.Min(growth * distance * distance, longest));
            for (var last = Math.Min(farthest, distance + Run * step); distance < last; distance += step)
            {
                *next++ = viewpoint + sign * distance;
            }
        }

        // The last is repeated to fill a vector.
        new Span<int>(next, Lanes).Fill(viewpoint + sign * farthest);
        return (int)(next - candidates) + 1;
    }

    // Keeps a candidate whenever the path has moved on from the last one kept, so none is far from a kept one. They
    // move to the front, of the list and of the map.
    [MethodImpl(Jit.Hot)]
    private int Thin(int total, int longestGap)
    {
        float* first = map.Coordinates, end = first + map.Axes * Pitch;
        var spacing = Vector256.Create(Spacing);
        for (nint kept = 0, size = 0; ; size++)
        {
            candidates[size] = candidates[kept];
            for (var axis = first; axis < end; axis += Pitch)
            {
                axis[size] = axis[kept];
            }

            if (kept == total - 1)
            {
                return (int)size + 1;
            }

            nint next = kept + 1, due = Math.Min(total - 1, kept + longestGap), unmoved;
            do
            {
                var moves = Vector256<float>.Zero;
                for (var axis = first; axis < end; axis += Pitch)
                {
                    var move = Vector256.Load(axis + next) - Vector256.Create(axis[kept]);
                    moves = Vector256.MaxNative(moves, Vector256.Abs(move));
                }

                var moved = Vector256.GreaterThan(moves, spacing).ExtractMostSignificantBits();
                unmoved = BitOperations.TrailingZeroCount(moved | 1 << Lanes);
                next += unmoved;
            }
            while (unmoved == Lanes && next < due);

            kept = Math.Min(next, due);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void PickFarthest(int size, int count, int* picks)
    {
        float* first = map.Coordinates, distance = distances, later = laterDistances;
        new Span<float>(later, size + Lanes).Clear();
        new Span<float>(distance, size).Fill(float.MaxValue);
        Vector256.Create(-1f).Store(distance + size);

        // A distance keeps its candidate's number in its lowest bits, so one maximum finds both.
        var mask = Vector256.Create(Room - 1);
        for (int k = 0, next = 0; k < count; k++)
        {
            picks[k] = candidates[next];
            distance[next] = -1;
            if (map.Axes > 2)
            {
                MeasureLaterAxes(size, next);
            }

            Vector256<float> x = Vector256.Create(first[next]), y = Vector256.Create(first[Pitch + next]);
            Vector256<int> farthest = Vector256<int>.Zero, numbers = Vector256<int>.Indices;
            for (nint i = 0; i < size; i += Lanes, numbers += Vector256.Create(Lanes))
            {
                var squared = SquaredDistances(first + i, x, y) + Vector256.Load(later + i);
                var nearest = Vector256.MinNative(squared, Vector256.Load(distance + i));
                nearest.Store(distance + i);
                farthest = Vector256.Max(farthest, Vector256.AndNot(nearest.AsInt32(), mask) | numbers);
            }

            var half = Vector128.Max(farthest.GetLower(), farthest.GetUpper());
            half = Vector128.Max(half, Vector128.Shuffle(half, Vector128.Create(2, 3, 0, 1)));
            half = Vector128.Max(half, Vector128.Shuffle(half, Vector128.Create(1, 0, 3, 2)));
            next = Math.Min(size - 1, half.ToScalar() & (Room - 1));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureLaterAxes(int size, int picked)
    {
        var later = laterDistances;
        for (var axis = 2; axis < map.Axes; axis += 2)
        {
            var places = map.Coordinates + axis * Pitch;
            Vector256<float> x = Vector256.Create(places[picked]), y = Vector256.Create(places[Pitch + picked]);
            for (nint i = 0; i < size; i += Lanes)
            {
                var before = axis == 2 ? Vector256<float>.Zero : Vector256.Load(later + i);
                (before + SquaredDistances(places + i, x, y)).Store(later + i);
            }
        }
    }
}
