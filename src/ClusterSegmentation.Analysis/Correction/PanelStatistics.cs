using ClusterSegmentation.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Each bin's mean and noise among the normals' residuals, and the residuals' principal components.</summary>
/// <param name="matrix">The residuals.</param>
/// <param name="normals">Its rows that count.</param>
/// <param name="noise">The noise of each of those.</param>
/// <param name="bins">The panel's.</param>
/// <param name="threads">How many to use.</param>
internal sealed class PanelStatistics(
    NormalMatrix matrix, IReadOnlyList<int> normals, double[] noise, Bins bins, ParallelOptions threads)
{
    private const int MostPatterns = 15;

    /// <summary>A residual is held within this many sd of its bin's median: a normal may lack a copy there.</summary>
    private const double Reach = 4;

    /// <summary>The variance of a bin's class counts as this many normals in the bin's own.</summary>
    private const double ClassNormals = 4;

    /// <summary>A pattern is rounded to so many steps of log2, which halves the file.</summary>
    private const double Steps = 1 << 11;

    private const double MedianOfHalfNormal = 0.6744897501960817;

    private readonly double[] scales = Array.ConvertAll(noise, own => Robust.Median(noise) / own);

    /// <summary>The median of the values that are not NaN, or NaN. It reorders them.</summary>
    public static double Median(Span<double> values)
    {
        var count = 0;
        foreach (var value in values)
        {
            values[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return count == 0 ? double.NaN : Robust.MedianInPlace(values[..count]);
    }

    /// <summary>The sd of a normal variable around 0, from the median of its sizes. It reorders them.</summary>
    public static double SdOfSizes(Span<double> sizes) => Median(sizes) / MedianOfHalfNormal;

    /// <param name="medians">The depths that the residuals were taken from, or NaN for a masked bin.</param>
    public Panel Summarise(float[] medians)
    {
        var components = Components(medians);
        var usual = new float[bins.Count];
        var squares = new float[bins.Count];
        var freedom = new float[bins.Count];
        float[][] patterns = [.. components.Select(_ => new float[bins.Count])];
        matrix.ForEachBin(normals, threads, (bin, residuals) =>
        {
            var (mean, present) = Centre(residuals);
            usual[bin] = medians[bin] + (float)mean;
            var left = Dot(residuals, residuals);
            for (var number = 0; number < components.Length; number++)
            {
                var loading = Dot(residuals, components[number]);
                patterns[number][bin] = (float)(Math.Round(loading / Math.Sqrt(normals.Count - 1) * Steps) / Steps);
                left -= loading * loading;
            }

            squares[bin] = (float)Math.Max(0, left);
            freedom[bin] = Math.Max(0, present - 1) * (1 - (components.Length / Math.Max(1f, normals.Count - 1)));
        });
        return new Panel(bins, usual, Moderate(squares, freedom), patterns);
    }

    private static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        var sum = 0.0;
        for (var i = 0; i < one.Length; i++)
        {
            sum += one[i] * other[i];
        }

        return sum;
    }

    /// <summary>
    /// Holds a bin's residuals near their median, takes off their mean, and makes the missing ones 0.
    /// </summary>
    /// <remarks>They are then scaled to the usual noise, or each noisier normal would be a pattern.</remarks>
    private (double Mean, int Present) Centre(Span<double> residuals)
    {
        Span<double> scratch = stackalloc double[residuals.Length];
        residuals.CopyTo(scratch);
        var median = Median(scratch);
        for (var i = 0; i < residuals.Length; i++)
        {
            scratch[i] = Math.Abs(residuals[i] - median);
        }

        // Few normals may agree by chance, so their spread counts for more.
        var reach = Reach * SdOfSizes(scratch) * (1 + (ClassNormals / residuals.Length));
        double sum = 0;
        var present = 0;
        foreach (ref var residual in residuals)
        {
            if (!double.IsNaN(residual))
            {
                residual = Math.Clamp(residual, median - reach, median + reach);
                sum += residual;
                present++;
            }
        }

        var mean = sum / present;
        for (var normal = 0; normal < residuals.Length; normal++)
        {
            residuals[normal] = double.IsNaN(residuals[normal]) ? 0 : (residuals[normal] - mean) * scales[normal];
        }

        return (mean, present);
    }

    /// <summary>
    /// The leading eigenvectors of the normals' correlations over the autosomes. Independent noise gives eigenvalues up
    /// to (1 + √(normals / bins))² times their median, and those are left out.
    /// </summary>
    private double[][] Components(float[] medians)
    {
        var most = Math.Min(MostPatterns, (normals.Count - 1) / 2);
        var chosen = Array.FindAll(Bins.Spread(bins.On(ChromosomeKind.Autosome)), bin => !float.IsNaN(medians[bin]));
        if (most == 0 || chosen.Length <= normals.Count)
        {
            return [];
        }

        var scaled = Matrix<double>.Build.Dense(normals.Count, chosen.Length);
        var cells = scaled.AsColumnMajorArray();
        matrix.ForEachBin(normals, threads, (bin, residuals) =>
        {
            if (Array.BinarySearch(chosen, bin) is >= 0 and var column)
            {
                Centre(residuals);
                var length = Math.Sqrt(Math.Max(Dot(residuals, residuals), 1e-12));
                for (var normal = 0; normal < residuals.Length; normal++)
                {
                    cells[(column * residuals.Length) + normal] = residuals[normal] / length;
                }
            }
        });
        var eigen = scaled.TransposeAndMultiply(scaled).Evd(Symmetricity.Symmetric);
        double[] values = [.. eigen.EigenValues.Select(value => value.Real)];
        var edge = Robust.Median(values) * Math.Pow(1 + Math.Sqrt((double)normals.Count / chosen.Length), 2);
        return
        [
            .. Enumerable.Range(0, values.Length)
                .Where(number => values[number] > edge)
                .OrderByDescending(number => values[number])
                .Take(most)
                .Select(number => eigen.EigenVectors.Column(number).ToArray()),
        ];
    }

    /// <summary>Each bin's sd, drawn toward that of its class, since a few normals measure it badly.</summary>
    private float[] Moderate(float[] squares, float[] freedom)
    {
        // One normal shows no noise at all. Only the bins' ratios matter, since each sample has its own scale.
        const double Unmeasured = 1;
        var byClass = Bins.Spread(bins.Stretches).Where(bin => freedom[bin] > 0)
            .ToLookup(bin => (int)bins.Classes[bin], bin => (double)squares[bin] / freedom[bin]);
        double[] typical =
        [
            .. Enumerable.Range(0, bins.ClassNames.Count)
                .Select(number => byClass.Contains(number) ? Robust.Median([.. byClass[number]]) : Unmeasured),
        ];
        var sds = new float[bins.Count];
        for (var bin = 0; bin < sds.Length; bin++)
        {
            var pooled = squares[bin] + (ClassNormals * typical[bins.Classes[bin]]);
            sds[bin] = (float)Math.Sqrt(pooled / (freedom[bin] + ClassNormals));
        }

        return sds;
    }
}
