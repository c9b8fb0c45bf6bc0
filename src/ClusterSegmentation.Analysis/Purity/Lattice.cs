using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>A number for each kind of history. Lane i of a subclone has 0.15 + 0.1 i of the tumour's cells.</summary>
internal record struct Histories(float Unchanged, float Early, float Late, Lanes Subclonal);

/// <summary>
/// Where the states lie at one purity ρ. With a and b copies of the alleles, and n in a normal cell, an average cell
/// has the DNA ρ(a + b) + n(1 − ρ), and the imbalance is ρ|a − b| over twice that. A segment's ratio is its DNA times
/// a unit, which the ploidy sets.
/// </summary>
internal sealed class Lattice
{
    // States farther than so many sd are passed over.
    private const float Reach = 3.5f;

    // The sd of a segment's cell fraction around its lane's, which closes the gaps between the lanes.
    private const float FractionSd = 0.05f;

    // The share of subclonal segments that belong to another subclone than the main one.
    private const float OtherSubclones = 0.2f;

    private static readonly Lanes Fractions = Vector256.CreateSequence(0.15f, 0.1f);

    private readonly float purity;
    private readonly float normalDna;
    private readonly Lanes[] imbalances = new Lanes[StatePrior.MostCopies + 1];

    // For each mixture, its imbalances one sd below and above each lane's fraction.
    private readonly (Lanes Below, Lanes Above)[][] mixed = new (Lanes, Lanes)[StatePrior.MostMixed][];

    public Lattice(double purity, StatePrior prior)
    {
        Purity = purity;
        Prior = prior;
        this.purity = (float)purity;
        normalDna = (float)(prior.NormalCopies * (1 - purity));
        for (var total = 0; total < imbalances.Length; total++)
        {
            imbalances[total] = Imbalance(Vector256.Create((float)total) - Lanes.Indices, Lanes.Indices);
        }

        var sd = Vector256.Create(FractionSd);
        for (var total = 0; total < mixed.Length; total++)
        {
            mixed[total] = Array.ConvertAll(
                prior.Mixtures[total], each => (Imbalance(each, Fractions - sd), Imbalance(each, Fractions + sd)));
        }
    }

    public double Purity { get; }

    public StatePrior Prior { get; }

    public double Dna(double copies) => Purity * copies + normalDna;

    /// <summary>The mean copies in a tumour cell that a ratio stands for.</summary>
    public double Copies(double ratio, double unit) => (ratio / unit - normalDna) / Purity;

    /// <summary>The totals within reach of a segment, and at least the nearest on each side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Least, int Most) Near(in Observation seen, float unit)
    {
        var perRatio = 1 / (unit * purity);
        float copies = (seen.Ratio - unit * normalDna) * perRatio, reach = Reach * seen.Sd * perRatio;
        return (
            (int)Math.Clamp(copies - reach, 0, StatePrior.MostCopies),
            (int)Math.Clamp(copies + reach + 1, 0, StatePrior.MostCopies));
    }

    /// <summary>A segment's density under each state of a total. Lane b has b minor copies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Density(in Observation seen, float unit, int total)
    {
        var depth = (unit * (purity * total + normalDna) - seen.Ratio) / seen.Sd;
        var alleles = seen.AlleleResidual(imbalances[total]);
        var peak = total == 0 ? seen.Peak * seen.Viability : seen.Peak;
        return seen.Falloff(alleles * alleles + Vector256.Create(depth * depth)) * peak;
    }

    /// <summary>A segment's density under each kind of history, in a single genome and in a doubled one.</summary>
    [MethodImpl(Jit.Hot)]
    public void Explain(in Observation seen, float unit, out Histories single, out Histories doubled)
    {
        var (least, most) = Near(seen, unit);
        Lanes unchanged = default, early = default, unchanged2 = default, early2 = default, late = default;
        for (var total = least; total <= most; total++)
        {
            var density = Density(seen, unit, total);
            ref readonly var prior = ref Prior.Totals[total];
            unchanged += density * prior.Unchanged;
            early += density * prior.Early;
            unchanged2 += density * prior.UnchangedIfDoubled;
            early2 += density * prior.EarlyIfDoubled;
            late += density * prior.Late;
        }

        Lanes up = default, down = default, up2 = default, down2 = default;
        var step = unit * purity / seen.Sd;
        for (var total = least; total < Math.Min(most, StatePrior.MostMixed); total++)
        {
            var start = Vector256.Create((unit * (purity * total + normalDna) - seen.Ratio) / seen.Sd);
            var peak = total == 0 ? seen.Peak * seen.Viability : seen.Peak;
            var mixtures = Prior.Mixtures[total];
            for (var i = 0; i < mixtures.Length; i++)
            {
                ref readonly var mixture = ref mixtures[i];
                var rise = step * (mixture.To.Total - total);
                var density = MixedDensity(seen, start + Fractions * rise, FractionSd * rise, mixed[total][i]) * peak;
                up += density * mixture.Up;
                down += density * mixture.Down;
                up2 += density * mixture.UpIfDoubled;
                down2 += density * mixture.DownIfDoubled;
            }
        }

        single = new(Vector256.Sum(unchanged), Vector256.Sum(early), 0, BySubclone(up, down));
        doubled = new(Vector256.Sum(unchanged2), Vector256.Sum(early2), Vector256.Sum(late), BySubclone(up2, down2));
    }

    /// <summary>
    /// The doubt about the cell fraction stretches the error along the mixture's direction u. For the residual z, the
    /// squared distance is |z|² − (z·u)² / (1 + |u|²), and the volume grows by √(1 + |u|²).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes MixedDensity(
        in Observation seen, Lanes depth, float depthU, in (Lanes Below, Lanes Above) ends)
    {
        Lanes below = seen.AlleleResidual(ends.Below), above = seen.AlleleResidual(ends.Above);
        Lanes alleles = (above + below) * 0.5f, allelesU = (above - below) * 0.5f;
        var along = depth * depthU + alleles * allelesU;
        var shrink = Lanes.One / (Vector256.Create(1 + depthU * depthU) + allelesU * allelesU);
        return seen.Falloff(depth * depth + alleles * alleles - along * along * shrink) * Vector256.Sqrt(shrink);
    }

    /// <summary>A subclone that went down in a fraction f of the cells leaves 1 − f in the upper state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes BySubclone(Lanes up, Lanes down)
    {
        var own = up + Vector256.Shuffle(down, Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0));
        return own * (1 - OtherSubclones) + Vector256.Create(Vector256.Sum(own) * (OtherSubclones / Lanes.Count));
    }

    private Lanes Imbalance(Mixture mixture, Lanes fractions) => Imbalance(
        Vector256.Create((float)mixture.From.Major) + fractions * (mixture.To.Major - mixture.From.Major),
        Vector256.Create((float)mixture.From.Minor) + fractions * (mixture.To.Minor - mixture.From.Minor));

    // A pure tumour with no copy has no DNA at all.
    private Lanes Imbalance(Lanes major, Lanes minor) =>
        (major - minor) * (purity / 2) / ((major + minor) * purity + Vector256.Create(normalDna + 1e-6f));
}
