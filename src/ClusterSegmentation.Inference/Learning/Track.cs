using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>A channel's draft and its sample's model, seen from the boundaries of its profile.</summary>
internal sealed class Track
{
    // For each boundary of the profile, the channel's points before it. Null if it has one at each place.
    private readonly int[]? before;
    private readonly DraftJudge judge;
    private PointShares? shares;

    /// <summary>A track with one point at each place.</summary>
    public Track(Draft draft, SampleModel model)
    {
        Draft = draft;
        Model = model;
        judge = new DraftJudge(draft.Sums, model);
    }

    /// <summary>A track whose points lie at these places of a profile of this length.</summary>
    public Track(Draft draft, SampleModel model, int[] places, int length)
        : this(draft, model)
    {
        Places = places;
        before = PointsBefore(places, length);
    }

    /// <inheritdoc cref="Channel.Places"/>
    public int[]? Places { get; }

    public Draft Draft { get; }

    public SampleModel Model { get; }

    /// <summary>Minus the log of the prior odds of a step at one boundary of the profile.</summary>
    public double Price => judge.Price + (before is null ? 0 : Math.Log((before.Length - 1.0) / Draft.Sums.Length));

    /// <summary>Those at the draft as it stands.</summary>
    public PointShares Shares => shares ??= new PointShares(Draft, Model);

    /// <summary>For each boundary of a grid, how many of some places, given in order, lie before it.</summary>
    public static int[] PointsBefore(ReadOnlySpan<int> places, int gridLength)
    {
        var counts = new int[gridLength + 1];
        for (int boundary = 0, count = 0; boundary <= gridLength; boundary++)
        {
            while (count < places.Length && places[count] < boundary)
            {
                count++;
            }

            counts[boundary] = count;
        }

        return counts;
    }

    /// <summary>The channel's own boundary at one of the profile.</summary>
    public int Own(int boundary) => before?[boundary] ?? boundary;

    public Stretch Own(Stretch piece) => new(Own(piece.From), Own(piece.To));

    /// <summary>Fits the draft to this channel alone, and returns its changes as boundaries of the profile.</summary>
    public List<int> FitAlone()
    {
        Draft.Fit(Model);
        shares = null;
        return [.. Draft.Pieces.Skip(1).Select(piece => Places?[piece.Start] ?? piece.Start)];
    }

    /// <summary>Sets the draft to these boundaries of the profile, which include both ends.</summary>
    public void Hold(IEnumerable<int> boundaries)
    {
        Draft.Hold([.. boundaries.Select(Own).Distinct()], Model);
        shares = shares?.Pieces.SequenceEqual(Draft.Pieces) == true ? shares : null;
    }

    /// <summary>Weighs a level for each piece against one for all. Some pieces may have no point.</summary>
    public Verdict Judge(ReadOnlySpan<Stretch> pieces)
    {
        Span<Piece> held = stackalloc Piece[pieces.Length];
        var count = 0;
        foreach (var piece in pieces)
        {
            if (Own(piece) is { IsEmpty: false } own)
            {
                held[count++] = judge.Piece(own.From, own.To);
            }
        }

        if (count < 2)
        {
            return default;
        }

        // With equal levels, only the price of their freedom is left.
        var evidence = judge.Evidence(held[..count]);
        foreach (ref var piece in held)
        {
            piece = piece with { Level = 0 };
        }

        return new Verdict(evidence, -judge.Evidence(held[..count]), count - 1);
    }

    /// <inheritdoc cref="DraftJudge.LogFocalFactor"/>
    public double LogFocalFactor(Stretch left, Stretch middle, Stretch right)
    {
        Piece Of(Stretch piece) => judge.Piece(piece.From, piece.To);
        return middle.Length > DraftJudge.LongestFocal ? 0 : judge.LogFocalFactor(Of(left), Of(middle), Of(right));
    }

    /// <inheritdoc cref="RunningSums.SquaredContrast"/>
    public double SquaredContrast(int start, int middle, int end)
    {
        (start, middle, end) = (Own(start), Own(middle), Own(end));
        return start < middle && middle < end ? Draft.Sums.SquaredContrast(start, middle, end) : 0;
    }

    /// <summary>The root of that, with the sign of the step.</summary>
    public double Contrast(int start, int middle, int end) => Math.CopySign(
        Math.Sqrt(SquaredContrast(start, middle, end)),
        Draft.Sums.Mean(Own(middle), Own(end)) - Draft.Sums.Mean(Own(start), Own(middle)));

    /// <summary>
    /// Adds the log likelihood of a step at each of some boundaries inside a piece, with the points at their shares and
    /// both levels integrated out.
    /// </summary>
    /// <param name="piece">The piece.</param>
    /// <param name="first">The boundary of the first score.</param>
    /// <param name="scores">One for each boundary from there.</param>
    [MethodImpl(Jit.Hot)]
    public void AddStepScores(Stretch piece, int first, Span<double> scores)
    {
        var own = Own(piece);
        var centre = Draft.Sums.Mean(own.From, own.To);
        var prior = 1 / (Model.Changes.UsualStep * Model.Changes.UsualStep);
        var (allWeight, allSum) = Moments(own.From, own.To, centre);
        double weight = 0, sum = 0;
        for (int b = 0, summed = own.From; b < scores.Length; summed = Own(first + b++))
        {
            var more = Moments(summed, Own(first + b), centre);
            weight += more.Weight;
            sum += more.Sum;
            double left = prior + weight, right = prior + Math.Max(0, allWeight - weight), rest = allSum - sum;
            scores[b] += (sum * sum / left + rest * rest / right - Math.Log(left * right)) / 2;
        }
    }

    // The weight of some of the channel's points at their shares, and their weighted sum about a centre.
    [MethodImpl(Jit.Hot)]
    private (double Weight, double Sum) Moments(int from, int to, double centre)
    {
        var sums = Draft.Sums;
        var share = Shares.OfNoiseAndWaves;
        double weight = 0, sum = 0;
        for (var i = from; i < to; i++)
        {
            weight += share[i] * sums.Weight(i, i + 1);
            sum += share[i] * sums.Sum(i, i + 1);
        }

        return (weight, sum - weight * centre);
    }
}
