namespace ClusterSegmentation.Inference.Learning;

/// <summary>Joins pieces, the weakest change first, until every change is worth its price.</summary>
internal sealed class Elimination<TPiece>
{
    private readonly IDraftJudge<TPiece> judge;
    private readonly List<int> boundaries;

    // Piece i starts at change i. The lists link the pieces that remain; the count of pieces stands for none after.
    private readonly TPiece[] pieces;
    private readonly int[] before;
    private readonly int[] after;

    // A rating in the queue is stale once its change has been rated again.
    private readonly int[] ratings;
    private readonly PriorityQueue<(int Change, int Rating, bool WithNext), double> weak = new();

    private Elimination(IDraftJudge<TPiece> judge, List<int> boundaries)
    {
        this.judge = judge;
        this.boundaries = boundaries;
        pieces = [.. boundaries.Zip(boundaries.Skip(1), judge.Piece)];
        before = [.. Enumerable.Range(-1, pieces.Length + 1)];
        after = [.. Enumerable.Range(1, pieces.Length)];
        ratings = new int[pieces.Length];
    }

    /// <param name="judge">Rates the changes.</param>
    /// <param name="boundaries">In order, with both ends of the profile.</param>
    public static TPiece[] Run(IDraftJudge<TPiece> judge, List<int> boundaries) =>
        new Elimination<TPiece>(judge, boundaries).Run();

    private TPiece[] Run()
    {
        for (var change = 1; change < pieces.Length; change++)
        {
            Rate(change);
        }

        while (weak.TryDequeue(out var weakest, out _))
        {
            if (weakest.Rating == ratings[weakest.Change])
            {
                Remove(weakest.Change, weakest.WithNext ? after[weakest.Change] : weakest.Change);
            }
        }

        List<TPiece> kept = [];
        for (var i = 0; i < pieces.Length; i = after[i])
        {
            kept.Add(pieces[i]);
        }

        return [.. kept];
    }

    private void Remove(int first, int last)
    {
        int previous = before[first], next = after[last];
        ratings[first] = ratings[last] = -1;
        after[previous] = next;
        before[next] = previous;
        pieces[previous] = judge.Piece(boundaries[previous], boundaries[next]);
        Rate(before[previous]);
        Rate(previous);
        Rate(next);
        Rate(next < pieces.Length ? after[next] : next);
    }

    private void Rate(int change)
    {
        if (change <= 0 || change >= pieces.Length)
        {
            return;
        }

        TPiece left = pieces[before[change]], right = pieces[change];
        var prior = LogFocalFactor(change) + judge.LogPriorFactor(boundaries[change]);
        var alone = judge.Evidence([left, right]) + prior + LogFocalFactor(before[change]);

        // Each edge of a chance bump looks strong while the other stands, so the two are also rated together.
        var together = double.PositiveInfinity;
        if (after[change] < pieces.Length)
        {
            prior += judge.LogPriorFactor(boundaries[after[change]]);
            together = (judge.Evidence([left, right, pieces[after[change]]]) + prior) / 2;
        }

        ratings[change]++;
        var gain = Math.Min(alone, together);
        if (gain < judge.Price)
        {
            weak.Enqueue((change, ratings[change], together < alone), gain);
        }
    }

    private double LogFocalFactor(int piece) => piece == 0 || after[piece] == pieces.Length
        ? 0
        : judge.LogFocalFactor(pieces[before[piece]], pieces[piece], pieces[after[piece]]);
}
