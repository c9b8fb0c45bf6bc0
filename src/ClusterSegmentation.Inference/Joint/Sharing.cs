using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>
/// Which samples have a change of their patient. A change is of one of three kinds: on the trunk, on a branch or
/// private. Given its kind, each sample has it with one chance, independently of the others.
/// </summary>
internal sealed class Sharing
{
    // Not quite all samples show a change of the trunk: it may be too faint in one, or lost again.
    private const double TrunkChance = 0.95;
    private const double BranchChance = 0.5;

    private readonly (double LogWeight, double LogHas, double LogLacks)[] kinds;

    public Sharing(int samples)
    {
        static (double, double, double) Kind(double weight, double chance) =>
            (Math.Log(weight), Math.Log(chance), Math.Log(1 - chance));
        kinds = [Kind(0.5, TrunkChance), Kind(0.2, BranchChance), Kind(0.3, 0.5 / samples)];
    }

    /// <summary>The log Bayes factor of a change of the patient, from those of its samples.</summary>
    public double Evidence(ReadOnlySpan<double> logFactors, double power)
    {
        var total = LogSpace.Impossible;
        foreach (var kind in kinds)
        {
            total = LogSpace.Add(total, kind.LogWeight + power * LogProduct(logFactors, kind.LogHas, kind.LogLacks));
        }

        return total;
    }

    /// <summary>For each sample, the log odds that it has a change, given only what the others show.</summary>
    /// <param name="logFactors">Each sample's log Bayes factor.</param>
    /// <param name="price">Minus the log prior odds that the patient has a change there.</param>
    /// <param name="power">The share of an independent sample that each of the others counts as.</param>
    public double[] LogOddsFromOthers(double[] logFactors, double price, double power)
    {
        var products = Array.ConvertAll(kinds, kind => LogProduct(logFactors, kind.LogHas, kind.LogLacks));
        double Odds(double own)
        {
            double has = LogSpace.Impossible, lacks = price;
            foreach (var (k, kind) in kinds.Index())
            {
                var others = kind.LogWeight + power * (products[k] - LogProduct([own], kind.LogHas, kind.LogLacks));
                has = LogSpace.Add(has, others + kind.LogHas);
                lacks = LogSpace.Add(lacks, others + kind.LogLacks);
            }

            return has - lacks;
        }

        return Array.ConvertAll(logFactors, Odds);
    }

    private static double LogProduct(ReadOnlySpan<double> logFactors, double logHas, double logLacks)
    {
        double sum = 0;
        foreach (var logFactor in logFactors)
        {
            sum += LogSpace.Add(logHas + logFactor, logLacks);
        }

        return sum;
    }
}
