using MathNet.Numerics.LinearAlgebra;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>A panel's patterns, and where each of a sample's bins is in them.</summary>
internal sealed record PatternRows(IReadOnlyList<float[]> Patterns, int[] Rows);

/// <summary>
/// The terms of a sample's bias, each linear in its coefficients: for every class an offset and a curve along each
/// covariate, and a multiple of each of the panel's patterns.
/// </summary>
internal sealed class BiasDesign
{
    private const int GcKnots = 17;
    private const int OtherKnots = 7;

    // The priors' standard deviations: of a height in log2, of a curve's bend at a knot, and of a pattern's multiple.
    // A pattern is scaled so that its multiples among the normals have variance 1.
    private const double HeightSd = 1;
    private const double BendSd = 0.05;
    private const double PatternSd = 3;

    private readonly Bins bins;
    private readonly float[][] covariates;

    /// <summary>By class and covariate.</summary>
    private readonly Curve?[][] curves;
    private readonly float[][] patterns;
    private readonly int[] rows;

    /// <param name="bins">The sample's.</param>
    /// <param name="fitted">Those on which it is fitted.</param>
    /// <param name="byWidth">Whether the width is a covariate, as it is for captured targets.</param>
    /// <param name="panel">Null without one.</param>
    public BiasDesign(Bins bins, int[] fitted, bool byWidth, PatternRows? panel)
    {
        this.bins = bins;
        patterns = [.. panel?.Patterns ?? []];
        rows = panel?.Rows ?? [];
        var widths = byWidth ? new float[bins.Count] : null;
        for (var bin = 0; bin < widths?.Length; bin++)
        {
            widths[bin] = MathF.Log2(bins.Width(bin));
        }

        covariates = [.. new[] { bins.Gc, bins.Mappability, widths }.OfType<float[]>()];
        Columns = patterns.Length + bins.ClassNames.Count;
        var byClass = fitted.ToLookup(bin => (int)bins.Classes[bin]);
        curves = new Curve?[bins.ClassNames.Count][];
        for (var binClass = 0; binClass < curves.Length; binClass++)
        {
            curves[binClass] = new Curve?[covariates.Length];
            foreach (var (number, covariate) in covariates.Index())
            {
                var knots = covariate == bins.Gc ? GcKnots : OtherKnots;
                var curve = Curve.Over(byClass[binClass].Select(bin => covariate[bin]), knots, Columns);
                curves[binClass][number] = curve;
                Columns = curve?.End ?? Columns;
            }
        }
    }

    public int Columns { get; }

    /// <summary>The most coefficients that touch one bin.</summary>
    public int MostTerms => patterns.Length + 1 + (2 * covariates.Length);

    public Curve? GcCurve(int binClass) => bins.Gc is null ? null : curves[binClass][0];

    /// <summary>Lists a bin's coefficients in order with their factors, and returns how many there are.</summary>
    public int Terms(int bin, Span<int> columns, Span<double> factors)
    {
        var count = 0;
        for (; count < patterns.Length; count++)
        {
            columns[count] = count;
            factors[count] = patterns[count][rows[bin]];
        }

        columns[count] = patterns.Length + bins.Classes[bin];
        factors[count++] = 1;
        for (var number = 0; number < covariates.Length; number++)
        {
            if (curves[bins.Classes[bin]][number]?.Locate(covariates[number][bin]) is var (column, next))
            {
                columns[count] = column;
                factors[count++] = 1 - next;
                columns[count] = column + 1;
                factors[count++] = next;
            }
        }

        return count;
    }

    public double Bias(int bin, ReadOnlySpan<double> coefficients)
    {
        var bias = coefficients[patterns.Length + bins.Classes[bin]];
        for (var number = 0; number < patterns.Length; number++)
        {
            bias += coefficients[number] * patterns[number][rows[bin]];
        }

        var ofClass = curves[bins.Classes[bin]];
        for (var number = 0; number < covariates.Length; number++)
        {
            bias += ofClass[number]?.At(covariates[number][bin], coefficients) ?? 0;
        }

        return bias;
    }

    /// <summary>The precision of the normal prior on the coefficients, whose mean is no bias at all.</summary>
    public Matrix<double> Prior()
    {
        var precision = Matrix<double>.Build.DenseDiagonal(
            Columns, Columns, column => Math.Pow(column < patterns.Length ? PatternSd : HeightSd, -2));
        var bend = Vector<double>.Build.Dense([1 / BendSd, -2 / BendSd, 1 / BendSd]);
        foreach (var curve in curves.SelectMany(ofClass => ofClass).OfType<Curve>())
        {
            for (var knot = curve.First; knot < curve.First + curve.Knots - 2; knot++)
            {
                precision.SetSubMatrix(knot, knot, precision.SubMatrix(knot, 3, knot, 3) + bend.OuterProduct(bend));
            }
        }

        return precision;
    }
}
