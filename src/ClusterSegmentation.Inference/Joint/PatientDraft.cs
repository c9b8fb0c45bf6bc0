using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>
/// The changes of a patient on one chromosome. It finds them in all samples together, and tells each sample's prior how
/// likely the others make a change there.
/// </summary>
internal sealed class PatientDraft : JointDraft
{
    private const int Rounds = 2;

    // A smaller log factor on the prior is not worth stating.
    private const double LeastLogFactor = 1;

    private const double LikelyLogOdds = -2;

    // A step is no shared wave if most other samples show less than this share of it.
    private const double MostEcho = 1.0 / 3;

    private readonly Member[] members;
    private readonly Likeness likeness;
    private readonly double[] faintness;
    private readonly Sharing sharing;
    private List<int> changes = [];

    public PatientDraft(SampleFits chromosome, PatientModel patient)
    {
        members = chromosome.Members;
        likeness = patient.Likeness;
        faintness = Array.ConvertAll(chromosome.SampleOfMember, s => patient.Faintness[s]);
        sharing = new Sharing(members.Length);
        Array.ForEach(members, member => member.Draft.AllowSharedWaves(likeness.OfWaves));
        Length = chromosome.GridLength;
        Channels = members.Sum(member => member.Draft.Channels);
        Price = members.Min(member => member.Draft.Price + Math.Log((double)Length / member.Draft.Length));
    }

    public override int Length { get; }

    public override double Price { get; }

    public override int Channels { get; }

    public void Fit(CancellationToken cancellation)
    {
        var found = Search([.. members.SelectMany(member => member.Alone.Select(member.OnGrid))]);
        changes = found[1..^1];

        // At first a change is judged between the patient's next ones, and then between each sample's own.
        Tell([.. changes.Select((change, c) => Weigh(_ => [new(found[c], change), new(change, found[c + 2])]))]);
        for (var round = 0; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var moved = changes.Select(change => (
                Place: Locate(change)?.Best ?? change,
                Supports: Weigh(member => member.Flanks(change))));
            var distinct = moved.DistinctBy(change => change.Place).OrderBy(change => change.Place).ToList();
            changes = distinct.ConvertAll(change => change.Place);
            Tell(distinct.ConvertAll(change => change.Supports));
        }
    }

    /// <summary>The place of each change that some sample has.</summary>
    public List<SharedPlace> SharedPlaces() => [.. changes.Select(Locate).OfType<SharedPlace>()];

    public override double Evidence(ReadOnlySpan<Stretch> pieces)
    {
        var evidences = new double[members.Length];
        for (var m = 0; m < members.Length; m++)
        {
            evidences[m] = SupportOf(members[m], pieces).Evidence;
        }

        // However alike the samples are, together they say no less than one does.
        var alone = evidences.Max() - Math.Log(members.Length);
        return Math.Max(alone, sharing.Evidence(evidences, likeness.PowerOfAll(members.Length)));
    }

    public override double LogFocalFactor(Stretch before, Stretch middle, Stretch after)
    {
        double Factor(Member member) => member.Own(middle).Length > DraftJudge.LongestFocal
            ? 0
            : member.Draft.LogFocalFactor(member.Own(before), member.Own(middle), member.Own(after));
        return members.Max(Factor);
    }

    public override double SquaredContrast(int start, int middle, int end)
    {
        double sum = 0;
        foreach (var member in members)
        {
            sum += member.Draft.SquaredContrast(member.Own(start), member.Own(middle), member.Own(end));
        }

        return sum;
    }

    private SharedPlace? Locate(int change) => Array.FindAll(members, member => member.Has(change)) is [_, ..] having
        ? new SharedPlace(change, having, likeness.PowerForPlace(having.Length))
        : null;

    private Support[] Weigh(Func<Member, Stretch[]> pieces) =>
        Array.ConvertAll(members, member => SupportOf(member, pieces(member)));

    private Support SupportOf(Member member, ReadOnlySpan<Stretch> pieces)
    {
        var gain = member.GainIfUnshared(pieces);
        gain = gain > 0 && !IsEchoed(member, pieces[0], pieces[1]) ? gain : 0;
        return new Support(member.Judge(pieces), gain);
    }

    private bool IsEchoed(Member member, Stretch left, Stretch right)
    {
        var own = member.Contrast(left, right);
        var echoes = members.Where(other => other != member).Select(other => other.Contrast(left, right) * own);
        return 2 * echoes.Count(echo => echo >= MostEcho * own * own) >= members.Length - 1;
    }

    // The two edges of a short piece are judged on that piece, whether or not a sample's draft has them.
    private void WeighShortPieces(List<Support[]> supports)
    {
        List<int> all = [0, .. changes, Length];
        for (var c = 1; c < changes.Count; c++)
        {
            var piece = new Stretch(all[c], all[c + 1]);
            if (Math.Min(all[c] - all[c - 1], all[c + 2] - all[c + 1]) < 2 * piece.Length)
            {
                continue;
            }

            foreach (var (m, member) in members.Index())
            {
                Stretch left = member.Flanks(piece.From)[0], right = member.Flanks(piece.To)[1];
                if (member.Own(piece).Length is > 0 and <= DraftJudge.LongestFocal
                    && member.Judge([left, right]).Evidence is < 0 and var flanks)
                {
                    supports[c - 1][m] = SupportOf(member, [left, piece]) with { Flanks = flanks };
                    supports[c][m] = SupportOf(member, [piece, right]) with { Flanks = flanks };
                }
            }
        }
    }

    // Sets each sample's prior and draft from all samples' support for each change.
    private void Tell(List<Support[]> supports)
    {
        WeighShortPieces(supports);
        var power = likeness.PowerOfOthers(members.Length);
        var odds = supports.ConvertAll(
            change => sharing.LogOddsFromOthers(Array.ConvertAll(change, one => one.Evidence), Price, power));
        foreach (var (m, member) in members.Index())
        {
            // The posterior's prior gives the cth change the odds c/n, whose geometric mean over C changes is C/en.
            // Taking less would let many changes that the sample lacks pay for each other.
            var draft = member.Draft;
            var likely = odds.Count(change => change[m] > LikelyLogOdds);
            var price = Math.Log(draft.Length / Math.Max(Math.Max(1, member.Alone.Count), likely / Math.E));
            Dictionary<int, double> logFactors = [];
            foreach (var (c, change) in changes.Index())
            {
                var own = member.Own(change);
                var logFactor = supports[c][m].LogFactor(odds[c][m], price, faintness[m]);
                if (own > 0 && own < draft.Length && logFactor > logFactors.GetValueOrDefault(own, LeastLogFactor))
                {
                    logFactors[own] = logFactor;
                }
            }

            draft.Refit(member.Alone.Concat(changes.Select(member.Own)), logFactors, price);
        }
    }
}
