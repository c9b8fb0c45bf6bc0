using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using TrackOrder = ClusterSegmentation.Batch.Protocol.PrepareOrder.Types.Track;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Some of a track's rows, with the input and the row group that they came from.</summary>
internal sealed record TrackPiece(int Source, int Group, PointRows Rows);

/// <summary>Turns a track's rows into profiles: drops the unusable, sorts the rest, and cuts them into parts.</summary>
internal sealed class ProfileAssembler(RunSettings settings, IDictionary<int, string> paths)
{
    private readonly bool floored = settings.FloorsMinusInfinity;

    /// <summary>Why a profile of this length cannot be segmented, or null.</summary>
    public static string? TooLong(long points) => points > InferenceCost.MaxPoints
        ? $"The profile has {points:N0} points and the limit is {InferenceCost.MaxPoints:N0}. "
            + "Cut it with --split-gap or --split-at, or use wider bins."
        : null;

    /// <summary>A whole track as one failed profile.</summary>
    public ProfileRecord Failure(string sample, TrackOrder track, string reason) =>
        new(new ProfileKey(sample, track.Chromosome), default, default, default)
        {
            PointCount = int.CreateSaturating(track.Points),
            Dropped = int.CreateSaturating(track.Rows - track.Points),
            Kind = settings.KindOf((ValueKind)track.ValueKind),
            Error = reason,
        };

    /// <summary>A track's profiles in order. Those that cannot be segmented have their error.</summary>
    public ProfileRecord[] Assemble(string sample, TrackOrder track, IReadOnlyList<TrackPiece> found)
    {
        if (track.Refusal != "")
        {
            return [Failure(sample, track, track.Refusal)];
        }

        List<TrackPiece> pieces = [.. found.OrderBy(piece => piece.Source).ThenBy(piece => piece.Group)];
        var all = PointRows.Join([.. pieces.Select(piece => piece.Rows)]);
        if (all.Count != track.Rows)
        {
            throw new InvalidDataException($"Sample {sample} has {all.Count} rows where its scan found {track.Rows}.");
        }

        var order = track.Points == track.Rows && IsAscending(all.Starts.Span) ? null : UsableByPosition(all);
        var points = order is null ? all : all.Select(order);
        if (pieces[0].Source != pieces[^1].Source)
        {
            var sources = SourcesOf(pieces, order);
            var clash = FindClash(points, sources) ?? (track.IsInherited ? null : FindOverlap(track, points, sources));
            if (clash is not null)
            {
                return [Failure(sample, track, clash)];
            }
        }

        var parts = settings.Splitter.Split(track.Chromosome, points.Starts.Span, points.Ends.Span);
        long[] laterParts = [.. parts.Skip(1).Select(part => points.Starts.Span[part.Start])];
        var dropped = track.Points == track.Rows ? new int[parts.Count] : CountDropped(all, laterParts);
        ProfileRecord Part(Range part, int i) =>
            new(new(sample, track.Chromosome, i + 1), points.Starts[part], points.Ends[part], points.Values[part])
            {
                Weights = points.Weights.IsEmpty ? default : points.Weights[part],
                Kind = settings.KindOf((ValueKind)track.ValueKind),
                Extras = points.Extras.Slice(part),
                Dropped = dropped[i],
                Error = TooLong(points.Values[part].Length),
            };

        return [.. parts.Select(Part)];
    }

    private static bool IsAscending(ReadOnlySpan<long> starts)
    {
        for (var i = 1; i < starts.Length; i++)
        {
            if (starts[i] < starts[i - 1])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Equal positions keep their input order.</summary>
    private int[] UsableByPosition(PointRows rows)
    {
        var usable = Enumerable.Range(0, rows.Count).Where(row => rows.IsUsable(row, floored)).ToArray();
        var starts = Array.ConvertAll(usable, row => rows.Starts.Span[row]);
        if (IsAscending(starts))
        {
            return usable;
        }

        Array.Sort(starts, usable);
        for (int first = 0, next = 1; first < starts.Length; next++)
        {
            if (next == starts.Length || starts[next] != starts[first])
            {
                usable.AsSpan(first..next).Sort();
                first = next;
            }
        }

        return usable;
    }

    /// <summary>A dropped row counts toward the last part that begins at or before it.</summary>
    private int[] CountDropped(PointRows rows, long[] laterParts)
    {
        var counts = new int[laterParts.Length + 1];
        for (var row = 0; row < rows.Count; row++)
        {
            if (!rows.IsUsable(row, floored))
            {
                var found = Array.BinarySearch(laterParts, rows.Starts.Span[row]);
                counts[found >= 0 ? found + 1 : ~found]++;
            }
        }

        return counts;
    }

    private static int[] SourcesOf(List<TrackPiece> pieces, int[]? order)
    {
        int[] sources = [.. pieces.SelectMany(piece => Enumerable.Repeat(piece.Source, piece.Rows.Count))];
        return order is null ? sources : Array.ConvertAll(order, row => sources[row]);
    }

    private string BothHold(int one, int other, string sign) =>
        $"{paths[one]} and {paths[other]} both hold this profile ({sign}). Remove one, or rename its sample.";

    /// <summary>
    /// Pieces of one profile follow each other. Rows that say whose they are may also alternate between files, unless
    /// most bins lie on another file's while no file's own bins overlap.
    /// </summary>
    private string? FindOverlap(TrackOrder track, PointRows points, int[] sources)
    {
        var starts = points.Starts.Span;
        var ends = points.Ends.Span;
        var reached = new Dictionary<int, long>();
        var own = 0;
        var across = 0;
        string? overlap = null;
        for (var i = 0; i < starts.Length; i++)
        {
            var isCrossing = i > 0 && sources[i] != sources[i - 1];
            var isKnown = reached.TryGetValue(sources[i], out var end);
            if (isCrossing && isKnown && !track.IsDeclared)
            {
                return BothHold(sources[i], sources[i - 1], $"their rows alternate at position {starts[i]}");
            }

            own += isKnown && starts[i] <= end ? 1 : 0;
            if (isCrossing && isKnown && starts[i] <= ends[i - 1])
            {
                across++;
                overlap ??= BothHold(sources[i], sources[i - 1], $"their bins overlap at position {starts[i]}");
            }

            reached[sources[i]] = ends[i];
        }

        return across * 2 > starts.Length && own == 0 ? overlap : null;
    }

    /// <summary>
    /// Files may interleave, but a position in two of them means that both hold the profile, unless it is where one
    /// file's rows end and the other's begin.
    /// </summary>
    private string? FindClash(PointRows points, int[] sources)
    {
        var starts = points.Starts.Span;
        var values = points.Values.Span;
        var extents = new Dictionary<int, (long First, long Last)>();
        for (var i = 0; i < starts.Length; i++)
        {
            extents[sources[i]] =
                (extents.TryGetValue(sources[i], out var extent) ? extent.First : starts[i], starts[i]);
        }

        // The rows of other files at the present position.
        var sharing = new List<int>();
        for (var i = 1; i < starts.Length; i++)
        {
            if (starts[i] != starts[i - 1])
            {
                sharing.Clear();
            }
            else if (sources[i] != sources[i - 1])
            {
                sharing.Add(i - 1);
                foreach (var other in sharing)
                {
                    var one = extents[sources[other]];
                    var two = extents[sources[i]];
                    var atCut = one.Last == two.First || two.Last == one.First;
                    if (!atCut || (one == two && values[other] == values[i]))
                    {
                        return BothHold(sources[other], sources[i], $"both have position {starts[i]}");
                    }
                }
            }
        }

        return null;
    }
}
