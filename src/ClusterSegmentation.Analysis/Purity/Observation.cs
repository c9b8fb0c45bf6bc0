using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>
/// A segment with its whole error. Real segments of one state differ by more than their points' noise explains, so
/// the sample's scatter and a doubt about the assay's response are added, and the error has Student's tails.
/// </summary>
internal readonly struct Observation
{
    private const float Freedom = 6;

    // A change shows at its true size to within this share.
    private const double ResponseDoubt = 0.03;

    // What moves the depth mostly moves both alleles, so their fraction scatters only by this share of it.
    private const double AlleleScatter = 0.1;

    // The ratio of a stray segment is Cauchy around the baseline, with this scale.
    private const double StrayScale = 0.4;

    // A cell rarely survives the loss of both copies of more than this share of its genome.
    private const double DispensableShare = 0.003;

    private readonly float leastSquare;
    private readonly float spread;
    private readonly float perSpread;
    private readonly float floorSquared;

    /// <param name="segment">The segment.</param>
    /// <param name="scatter">The sd of its ratio beyond the stated one, as a share of that ratio.</param>
    /// <param name="genomeBases">The length of all the sample's autosomal segments.</param>
    public Observation(MeasuredSegment segment, double scatter, double genomeBases)
    {
        var change = segment.Ratio - segment.NormalCopies / 2.0;
        var sd = Norm(segment.RatioSd, scatter * Math.Max(segment.Ratio, 0.5), ResponseDoubt * change);
        var stray = 1 / (Math.PI * StrayScale * (1 + Math.Pow(change / StrayScale, 2)));

        // The integral of (1 + z²/6)⁻⁴ is 5π√6/16 over a line, and 2π over a plane.
        var volume = sd * 5 * Math.PI * Math.Sqrt(Freedom) / 16;
        if (segment.Alleles is { } alleles)
        {
            var possible = Math.Clamp(alleles.Spread, alleles.Floor, double.Hypot(0.5, alleles.Floor));
            var spreadSd = Norm(alleles.Sd, AlleleScatter * scatter, ResponseDoubt * (possible - alleles.Floor));
            spread = (float)alleles.Spread;
            perSpread = (float)(1 / spreadSd);
            floorSquared = (float)(alleles.Floor * alleles.Floor);
            leastSquare = (float)Math.Pow((possible - alleles.Spread) / spreadSd, 2);
            volume = 2 * Math.PI * sd * spreadSd;
            stray /= 0.5 + Math.Sqrt(Math.Tau) * spreadSd;
        }

        Ratio = (float)segment.Ratio;
        Sd = (float)sd;
        Peak = (float)(1 / volume);
        Stray = (float)stray;
        Viability = segment.NormalCopies == 1 ? 1 : (float)Math.Exp(-segment.Bases / genomeBases / DispensableShare);
    }

    public float Ratio { get; }

    public float Sd { get; }

    /// <summary>The density of a segment that lies exactly on its state.</summary>
    public float Peak { get; }

    /// <summary>Its density if it follows no state, as an artefact or an inherited variant does.</summary>
    public float Stray { get; }

    /// <summary>The factor on the prior of having no copy.</summary>
    public float Viability { get; }

    /// <summary>How many sd the alleles lie from each imbalance, which is a half less the minor fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes AlleleResidual(Lanes imbalance) =>
        (Vector256.Sqrt(imbalance * imbalance + Vector256.Create(floorSquared)) - Vector256.Create(spread)) * perSpread;

    /// <summary>The density at a squared distance from a state, over <see cref="Peak"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Falloff(Lanes squared)
    {
        var beyond = Vector256.MaxNative(squared - Vector256.Create(leastSquare), Lanes.Zero);
        var root = Vector256.Create(Freedom) / (Vector256.Create(Freedom) + beyond);
        root *= root;
        return root * root;
    }

    private static double Norm(double x, double y, double z) => Math.Sqrt(x * x + y * y + z * z);
}
