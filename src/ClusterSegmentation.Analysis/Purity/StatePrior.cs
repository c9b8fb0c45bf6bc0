using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>The copies of a segment's two alleles in a tumour cell.</summary>
internal readonly record struct CopyState(int Major, int Minor)
{
    public int Total => Major + Minor;

    public static CopyState Of(int one, int other) => new(Math.Max(one, other), Math.Min(one, other));
}

/// <summary>
/// Two neighbouring states that a subclone mixes, with the prior that it went up from the first to the second, or down.
/// </summary>
internal readonly record struct Mixture(
    CopyState From, CopyState To, float Up, float Down, float UpIfDoubled, float DownIfDoubled);

/// <summary>The prior of one total's states under each kind of history. Lane b has b minor copies.</summary>
internal readonly record struct TotalPrior(
    Lanes Unchanged, Lanes Early, Lanes UnchangedIfDoubled, Lanes EarlyIfDoubled, Lanes Late);

/// <summary>
/// Which states each kind of history leads to. A segment is unchanged or changes early; then the genome may double;
/// then the segment may change late; and at last a subclone may gain or lose one copy of it.
/// </summary>
internal sealed class StatePrior
{
    /// <summary>Its minor copies fill the eight lanes.</summary>
    public const int MostCopies = 15;

    /// <summary>From this total up, a part of a copy is within the error.</summary>
    public const int MostMixed = 8;

    // A change by n copies has the weight 0.3ⁿ + 0.02 / n², whose second term allows amplifications.
    private const double Step = 0.3;
    private const double Amplification = 0.02;

    // A doubled genome sheds copies.
    private const double LateLossOdds = 2;

    private StatePrior(int normalCopies)
    {
        NormalCopies = normalCopies;
        var normal = new CopyState(1, normalCopies - 1);
        var unchanged = new Dictionary<CopyState, double> { [normal] = 1 };
        var early = Changed(unchanged, lossOdds: 1);
        var single = Average(unchanged, early);
        var late = Changed(Doubled(single), LateLossOdds);
        var doubled = Average(Doubled(unchanged), Doubled(early), late);
        Dictionary<CopyState, double>[] kinds = [unchanged, early, Doubled(unchanged), Doubled(early), late];
        for (var total = 0; total <= MostCopies; total++)
        {
            var lanes = Array.ConvertAll(kinds, kind => ByMinor(kind, total));
            Totals[total] = new TotalPrior(lanes[0], lanes[1], lanes[2], lanes[3], lanes[4]);
        }

        for (var total = 0; total < MostMixed; total++)
        {
            Mixtures[total] =
            [
                .. from minor in Enumerable.Range(0, total / 2 + 1)
                   let state = new CopyState(total - minor, minor)
                   from to in Above(state)
                   select new Mixture(
                       state,
                       to,
                       Move(single, state, to),
                       Move(single, to, state),
                       Move(doubled, state, to),
                       Move(doubled, to, state)),
            ];
        }
    }

    public static StatePrior TwoCopies { get; } = new(2);

    public static StatePrior OneCopy => field ??= new(1);

    public int NormalCopies { get; }

    public TotalPrior[] Totals { get; } = new TotalPrior[MostCopies + 1];

    /// <summary>By the total of <see cref="Mixture.From"/>.</summary>
    public Mixture[][] Mixtures { get; } = new Mixture[MostMixed][];

    /// <summary>One copy more, or from the normal state the loss of heterozygosity that keeps two copies.</summary>
    private static IEnumerable<CopyState> Above(CopyState state) =>
        new[] { CopyState.Of(state.Major + 1, state.Minor), CopyState.Of(state.Major, state.Minor + 1) }
            .Concat(state == new CopyState(1, 1) ? [new CopyState(2, 0)] : [])
            .Distinct();

    /// <summary>Each of a subclone's moves is as likely. A lost allele never returns.</summary>
    private static float Move(Dictionary<CopyState, double> clonal, CopyState from, CopyState to)
    {
        var (a, b) = from;
        List<CopyState> moves = [];
        moves.AddRange(a > 0 ? [CopyState.Of(a + 1, b), CopyState.Of(a - 1, b)] : []);
        moves.AddRange(b > 0 ? [CopyState.Of(a, b + 1), CopyState.Of(a, b - 1)] : []);
        moves.AddRange((a, b) == (1, 1) ? [new CopyState(2, 0)] : []);
        return (float)(clonal.GetValueOrDefault(from) * moves.Count(move => move == to) / Math.Max(1, moves.Count));
    }

    /// <summary>The states after at least one allele has changed.</summary>
    private static Dictionary<CopyState, double> Changed(Dictionary<CopyState, double> before, double lossOdds)
    {
        double Weight(int from, int to) => Math.Abs(to - from) switch
        {
            0 => 1,
            _ when from == 0 => 0,
            var n => (Math.Pow(Step, n) + Amplification / (n * n)) * (to < from ? lossOdds : 1),
        };

        var after = new Dictionary<CopyState, double>();
        foreach (var ((a, b), prior) in before)
        {
            double[] first = [.. Enumerable.Range(0, MostCopies + 1).Select(to => Weight(a, to))];
            double[] second = [.. Enumerable.Range(0, MostCopies + 1).Select(to => Weight(b, to))];
            var sum = first.Sum() * second.Sum() - 1;
            for (var i = 0; i <= MostCopies && sum > 0; i++)
            {
                for (var j = 0; i + j <= MostCopies; j++)
                {
                    var weight = (i, j) == (a, b) ? 0 : prior * first[i] * second[j] / sum;
                    after[CopyState.Of(i, j)] = after.GetValueOrDefault(CopyState.Of(i, j)) + weight;
                }
            }
        }

        return after;
    }

    private static Dictionary<CopyState, double> Doubled(Dictionary<CopyState, double> states) => states
        .Where(state => 2 * state.Key.Total <= MostCopies)
        .ToDictionary(state => new CopyState(2 * state.Key.Major, 2 * state.Key.Minor), state => state.Value);

    private static Dictionary<CopyState, double> Average(params Dictionary<CopyState, double>[] kinds) => kinds
        .SelectMany(kind => kind.Keys)
        .Distinct()
        .ToDictionary(state => state, state => kinds.Average(kind => kind.GetValueOrDefault(state)));

    private static Lanes ByMinor(Dictionary<CopyState, double> kind, int total) => Vector256.Create(
        [.. Enumerable.Range(0, Lanes.Count).Select(b => (float)kind.GetValueOrDefault(new CopyState(total - b, b)))]);
}
