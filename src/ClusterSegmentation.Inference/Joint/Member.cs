using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>One sample's draft, seen from the boundaries of its patient's grid.</summary>
internal sealed class Member(ProfileDraft draft, ReadOnlyMemory<int> places, int gridLength)
{
    // For each boundary of the grid, the sample's points before it. Null if it has one at each place.
    private readonly int[]? before = places.Length < gridLength ? Track.PointsBefore(places.Span, gridLength) : null;

    // Its depth under the waves that it is allowed alone.
    private readonly Track depthAlone = draft.Depth;

    public ProfileDraft Draft => draft;

    /// <summary>The changes that the sample's draft held on its own, as its own boundaries.</summary>
    public IReadOnlyList<int> Alone { get; } = draft.Boundaries[1..^1];

    /// <summary>The sample's own boundary at one of the grid.</summary>
    public int Own(int boundary) => before?[boundary] ?? boundary;

    public Stretch Own(Stretch piece) => new(Own(piece.From), Own(piece.To));

    /// <summary>The last boundary of the grid at one of its own.</summary>
    public int OnGrid(int own) => own < places.Length ? places.Span[own] : gridLength;

    /// <summary>Weighs a level for each piece of the grid against one for all.</summary>
    public Verdict Judge(ReadOnlySpan<Stretch> pieces) => draft.Judge(Own(pieces, stackalloc Stretch[pieces.Length]));

    /// <summary>What the evidence gains if the steps cannot be waves that the samples share.</summary>
    public double GainIfUnshared(ReadOnlySpan<Stretch> pieces)
    {
        var own = Own(pieces, stackalloc Stretch[pieces.Length]);
        return depthAlone.Model.AllowedSlow == draft.Depth.Model.AllowedSlow
            ? 0
            : Math.Max(0, depthAlone.Judge(own).Evidence - draft.Depth.Judge(own).Evidence);
    }

    /// <summary>The step in its depth between two adjacent pieces of the grid, in standard errors.</summary>
    public double Contrast(Stretch left, Stretch right) =>
        draft.Depth.Contrast(Own(left.From), Own(left.To), Own(right.To));

    /// <summary>Whether its draft has no change between two boundaries of its own.</summary>
    public bool IsFlat(int start, int end) =>
        draft.Boundaries[draft.Boundaries.BinarySearch(start + 1) is var found && found < 0 ? ~found : found] >= end;

    /// <summary>Whether its draft changes at a boundary of the grid.</summary>
    public bool Has(int boundary) =>
        Own(boundary) > 0 && Own(boundary) < draft.Length && draft.Boundaries.BinarySearch(Own(boundary)) >= 0;

    /// <summary>The pieces of the grid from one of its boundaries to the draft's next change on either side.</summary>
    public Stretch[] Flanks(int boundary)
    {
        var around = Around(Own(boundary));
        return [new(Math.Min(boundary, OnGrid(around.From)), boundary), new(boundary, OnGrid(around.To))];
    }

    /// <summary>The boundaries of the grid that a change may move to without meeting the draft's others.</summary>
    public Stretch Room(int change)
    {
        var around = Around(Own(change));
        return new Stretch(OnGrid(around.From) + 1, OnGrid(around.To - 1) + 1);
    }

    /// <summary>Adds a power of the log likelihood that a change lies at each of some boundaries of its room.</summary>
    public void AddStepScores(int change, Stretch boundaries, double power, double[] logs)
    {
        var first = Own(boundaries.From);
        var scores = new double[Own(boundaries.To - 1) - first + 1];
        Array.ForEach(draft.Tracks, track => track.AddStepScores(Around(Own(change)), first, scores));
        for (var b = 0; b < logs.Length; b++)
        {
            logs[b] += power * scores[Own(boundaries.From + b) - first];
        }
    }

    // The draft's piece or pieces around a boundary of its own, as if it had no change there.
    private Stretch Around(int own)
    {
        var boundaries = draft.Boundaries;
        var found = boundaries.BinarySearch(own);
        return found < 0
            ? new Stretch(boundaries[~found - 1], boundaries[~found])
            : new Stretch(boundaries[Math.Max(0, found - 1)], boundaries[Math.Min(boundaries.Count - 1, found + 1)]);
    }

    private Span<Stretch> Own(ReadOnlySpan<Stretch> pieces, Span<Stretch> own)
    {
        for (var i = 0; i < own.Length; i++)
        {
            own[i] = Own(pieces[i]);
        }

        return own;
    }
}
