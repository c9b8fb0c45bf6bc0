using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Divides a sample by its normal or its panel's usual depth, and takes out the bias that is left.</summary>
internal sealed class Flattening
{
    /// <summary>A sample that follows less than this share of its divisor's ups and downs is not a raw depth.</summary>
    private const double LeastLikeness = 0.25;

    /// <param name="sample">It is changed in place.</param>
    /// <param name="sources">What the run has.</param>
    /// <param name="normal">Null without one.</param>
    /// <param name="isDepth">Whether the values are depths or their logarithms, and not ratios.</param>
    /// <param name="cancel">Stops the work.</param>
    /// <exception cref="ProfileException">The sample does not fit its normal or its panel.</exception>
    public Flattening(
        BinValues sample,
        CorrectionSources sources,
        (string Title, BinValues Values)? normal,
        bool isDepth,
        CancellationToken cancel)
    {
        var panel = sources.Panel;
        var rows = panel is null ? [] : BinMatch.Require(sample.Bins, panel.Bins, "the panel");
        Sample = sample = panel is null ? sample : sample with { Bins = Adopt(sample.Bins, panel.Bins, rows, sources) };
        var bins = sample.Bins;
        if (isDepth)
        {
            ToDepths(sample);
        }

        Roughness? roughness = isDepth ? (bin, bias) => double.Exp2(-bias) / bins.Width(bin) : null;
        if (normal is var (title, values))
        {
            var depths = DepthsOf(values, bins, title);
            Subtract(bin => depths[bin]);
            roughness = (bin, _) => double.Exp2(-depths[bin]) / bins.Width(bin);
        }

        if (panel is not null)
        {
            double Usual(int bin) => rows[bin] < 0 ? double.NaN : panel.Usual[rows[bin]];
            if (normal is null)
            {
                RequireAlike(panel, rows);
            }

            // A normal has taken the usual depth out already, and the panel only masks.
            Subtract(normal is null ? Usual : bin => 0 * Usual(bin));
            roughness = (bin, _) => panel.Noise[rows[bin]] * panel.Noise[rows[bin]];
        }

        if (isDepth)
        {
            SharedReads.Thin(sample);
        }

        var fit = new BiasFit(sample, isDepth, panel is null ? null : new(panel.Patterns, rows), roughness, cancel);
        Variances = fit.Apply();
        GcCurves = [.. fit.GcCurves()];
        HasUnevenNoise = isDepth || bins.ClassNames.Count > 1 || sample.Weights is not null;
        if (isDepth && normal is null && panel is null)
        {
            Unmappable.AddDoubt(bins, Variances);
        }

        if (isDepth)
        {
            sample.Shift(bins.Stretches, -fit.Baseline());
        }
    }

    public BinValues Sample { get; }

    public float[] Variances { get; }

    public bool HasUnevenNoise { get; }

    public IReadOnlyList<GcCurve> GcCurves { get; }

    /// <summary>Masks what cannot be used, and gives the depths over their classes' medians.</summary>
    public static void ToDepths(BinValues sample)
    {
        Unmappable.Mask(sample);
        if (sample.Kind == ValueKind.Count)
        {
            sample.DivideByWidth();
        }

        sample.Centre();
    }

    /// <summary>The panel says what the classes are, and knows the covariates that the sample lacks.</summary>
    private static Bins Adopt(Bins bins, Bins panel, int[] rows, CorrectionSources sources)
    {
        float[]? Borrow(float[]? column, CovariateSource source) => column is null || !source.IsOn
            ? null
            : Array.ConvertAll(rows, row => row < 0 ? float.NaN : column[row]);

        return bins with
        {
            ClassNames = panel.ClassNames,
            Classes = Array.ConvertAll(rows, row => panel.Classes[Math.Max(0, row)]),
            Gc = bins.Gc ?? Borrow(panel.Gc, sources.Gc),
            Mappability = bins.Mappability ?? Borrow(panel.Mappability, sources.Mappability),
        };
    }

    /// <summary>The normal's depth in each of the sample's bins, or NaN where it is too low to divide by.</summary>
    private static double[] DepthsOf(BinValues normal, Bins bins, string whose)
    {
        var rows = BinMatch.Require(bins, normal.Bins, whose);
        var paired = new BinValues(bins, Array.ConvertAll(rows, r => r < 0 ? double.NaN : normal.Logs[r]), normal.Kind);
        ToDepths(paired);
        return Array.ConvertAll(paired.Logs, log => log >= Panel.LeastDepth ? log : double.NaN);
    }

    private void Subtract(Func<int, double> divisor)
    {
        var logs = Sample.Logs;
        for (var bin = 0; bin < logs.Length; bin++)
        {
            logs[bin] -= divisor(bin);
        }
    }

    /// <summary>Taking the usual depth from a ratio would put the kit's ups and downs into it, upside down.</summary>
    private void RequireAlike(Panel panel, int[] rows)
    {
        var (logs, classes) = (Sample.Logs, Sample.Bins.Classes);
        double shared = 0, usual = 0, noise = 0, count = 0;
        foreach (var bin in Bins.Spread(Sample.Bins.Stretches).Where(bin => bin > 0))
        {
            int row = rows[bin], before = rows[bin - 1];
            var own = logs[bin] - logs[bin - 1];
            if (Math.Min(row, before) >= 0 && classes[bin] == classes[bin - 1]
                && panel.Usual[row] - panel.Usual[before] is var step && double.IsFinite(own + step))
            {
                shared += own * step;
                usual += step * step;
                noise += 2 * panel.Noise[row] * panel.Noise[row];
                count++;
            }
        }

        const int EnoughSteps = 100;
        if (count >= EnoughSteps && usual > 2 * noise && shared < LeastLikeness * usual)
        {
            throw new ProfileException(
                "Its values do not rise and fall with the panel's usual depths, so they are corrected already or of "
                + "another kit. Give its raw depths, or leave out --reference.");
        }
    }
}
