namespace ClusterSegmentation.Analysis.Purity;

/// <summary>One peak of the posterior: a purity and ploidy that explain the sample.</summary>
/// <param name="Purities">The grid's purities under the peak, from the highest down.</param>
/// <param name="Logs">The log posterior mass of each, up to a constant of the sample.</param>
/// <param name="At">The point at a purity.</param>
internal sealed record Peak(double[] Purities, double[] Logs, Func<double, FitPoint> At)
{
    public double LogMass { get; } = GenomeModel.LogSum(Logs);

    /// <summary>The purity that has this share of the peak below it.</summary>
    public double Quantile(double share)
    {
        var left = 1 - share;
        for (var i = 0; i < Purities.Length && Purities.Length > 1; i++)
        {
            var mass = Math.Exp(Logs[i] - LogMass);
            if (mass >= left)
            {
                return Math.Min(1, Purities[i] * Math.Pow(Ridge.Step, left / mass - 0.5));
            }

            left -= mass;
        }

        return Purities[^1];
    }
}

/// <summary>
/// The posterior along one line through purity and ploidy, under an even prior on the purity. It is computed at every
/// eighth purity of the grid, then at all those around its peaks, and interpolated elsewhere.
/// </summary>
internal sealed class Ridge
{
    /// <summary>Each purity of the grid is this share of the one before, from 1 down to 0.03.</summary>
    public const double Step = 0.993;

    private const int Stride = 8;
    private const int Count = 62 * Stride + 1;

    // Two peaks are one fit unless the posterior between them falls by this many nats.
    private const double LeastValley = 1.5;

    // Stands for a log of zero, and can be interpolated.
    private const double Impossible = -1e6;

    private static readonly Lattice?[] Lattices = new Lattice?[Count];

    private readonly Func<Lattice, FitPoint?, FitPoint> evaluate;
    private readonly Func<FitPoint, double> logPrior;
    private readonly FitPoint?[] points = new FitPoint?[Count];
    private readonly double[] logs = new double[Count];

    /// <param name="evaluate">The line's point at a purity, given a point near it.</param>
    /// <param name="logPrior">What is known of a point beforehand.</param>
    public Ridge(Func<Lattice, FitPoint?, FitPoint> evaluate, Func<FitPoint, double> logPrior)
    {
        this.evaluate = evaluate;
        this.logPrior = logPrior;
        for (var i = 0; i < Count; i += Stride)
        {
            Compute(i, near: i == 0 ? null : points[i - Stride]);
        }

        for (var i = 0; i < Count - 1; i++)
        {
            var before = i - i % Stride;
            logs[i] = double.Lerp(logs[before], logs[before + Stride], (double)(i - before) / Stride);
        }
    }

    /// <summary>The places and heights of the peaks among every eighth purity.</summary>
    public IEnumerable<(int Place, double Log)> RoughPeaks() =>
        from i in Enumerable.Range(0, Count)
        where i % Stride == 0 && logs[i] > Impossible / 2
        where (i == 0 || logs[i] > logs[i - Stride]) && (i == Count - 1 || logs[i] >= logs[i + Stride])
        select (i, logs[i]);

    public void Refine(int place)
    {
        for (var i = Math.Max(0, place - Stride); i < Math.Min(Count, place + Stride); i++)
        {
            Compute(i, points[place]);
        }
    }

    /// <summary>Cuts the line at its valleys.</summary>
    public IEnumerable<Peak> Peaks()
    {
        int start = 0, top = 0, valley = 0;
        for (var i = 1; i < Count; i++)
        {
            if (logs[i] > logs[valley] + LeastValley && logs[top] > logs[valley] + LeastValley)
            {
                yield return Between(start, valley, top);
                (start, top, valley) = (valley, i, i);
            }
            else if (logs[i] > logs[top])
            {
                (top, valley) = (i, i);
            }
            else if (logs[i] < logs[valley])
            {
                valley = i;
            }
        }

        if (logs[top] > Impossible / 2)
        {
            yield return Between(start, Count, top);
        }
    }

    private static double PurityAt(int i) => Math.Pow(Step, i);

    private Peak Between(int from, int to, int top) => new(
        [.. Enumerable.Range(from, to - from).Select(PurityAt)],
        logs[from..to],
        purity => evaluate(new Lattice(purity, StatePrior.TwoCopies), points[top - top % Stride]));

    private void Compute(int i, FitPoint? near)
    {
        if (points[i] is null)
        {
            var point = points[i] = evaluate(Lattices[i] ??= new Lattice(PurityAt(i), StatePrior.TwoCopies), near);
            var width = PurityAt(i) * (1 - Step) * (i == 0 ? 0.5 : 1);
            logs[i] = Math.Max(Impossible, point.Log + logPrior(point) + Math.Log(width));
        }
    }
}
