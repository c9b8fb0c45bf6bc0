using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>What a normal is judged by.</summary>
/// <param name="Residuals">Those of some autosomal bins, with the wild ones pulled in and the missing ones 0.</param>
/// <param name="Windows">Its median residual in each of some equal shares of the autosomes' bins.</param>
internal sealed record NormalProfile(double[] Residuals, double[] Windows)
{
    private const int MostResiduals = 10_000;
    private const double Reach = 4;
    private const int MostWindows = 400;
    private const int LeastBins = 20;

    public static NormalProfile Of(BinValues normal)
    {
        var autosomes = normal.Bins.On(ChromosomeKind.Autosome).ToList();
        var bins = Bins.Spread(autosomes.Count > 0 ? autosomes : normal.Bins.Stretches, MostResiduals);
        var reach = Reach * PanelStatistics.SdOfSizes(Array.ConvertAll(bins, bin => Math.Abs(normal.Logs[bin])));
        double Held(int bin) => double.IsNaN(normal.Logs[bin]) ? 0 : Math.Clamp(normal.Logs[bin], -reach, reach);
        var many = Bins.Spread(autosomes);
        var size = Math.Max(LeastBins, many.Length / MostWindows);
        return new NormalProfile(
            Array.ConvertAll(bins, Held),
            [.. many.Chunk(size).Where(window => window.Length == size).Select(normal.Median)]);
    }
}

/// <summary>Finds the normals that are unlike the rest.</summary>
internal sealed class NormalScreen
{
    /// <summary>With fewer, no normal can be told from the rest.</summary>
    public const int Fewest = 3;

    /// <summary>A normal is aneuploid if more of its autosomes is gained or lost. Chromosome 21 is 1.3%.</summary>
    private const double MostAberrant = 0.01;

    /// <summary>A normal is an outlier if its noise is this many times the usual.</summary>
    private const double MostNoise = 2;

    /// <summary>Where an assay's waves are tall, a window must also lie this many of their sd from the rest.</summary>
    private const double WaveReach = 5;

    private readonly IReadOnlyList<NormalProfile> normals;
    private readonly double usualNoise;
    private readonly double[] limits;

    public NormalScreen(IReadOnlyList<NormalProfile> normals)
    {
        double Limit(int window)
        {
            double[] sizes = [.. normals.Select(normal => Math.Abs(normal.Windows[window]))];
            return Math.Max(CallSettings.DefaultThreshold, WaveReach * PanelStatistics.SdOfSizes(sizes));
        }

        this.normals = normals;
        Noise = OwnNoise(normals);
        usualNoise = Robust.Median([.. Noise]);
        limits = [.. Enumerable.Range(0, normals[0].Windows.Length).Select(Limit)];
    }

    /// <summary>Each normal's noise, less all that it shares with the others.</summary>
    public IReadOnlyList<double> Noise { get; }

    /// <summary>Why the normal at this place is to be left out, or null.</summary>
    public string? Objection(int number)
    {
        var normal = normals[number];

        // An inherited variant fills a window at most, so only those beside another count.
        bool IsBeyond(int window) =>
            window >= 0 && window < limits.Length && Math.Abs(normal.Windows[window]) > limits[window];
        var aberrant = Enumerable.Range(0, limits.Length)
            .Count(window => IsBeyond(window) && (IsBeyond(window - 1) || IsBeyond(window + 1)));
        return Noise[number] > MostNoise * usualNoise
            ? $"It is an outlier: its noise is {Noise[number]:G3}, and the usual is {usualNoise:G3}."
            : aberrant > MostAberrant * limits.Length
            ? $"It is aneuploid: {100.0 * aberrant / limits.Length:0.0}% of its autosomes are gained or lost."
            : null;
    }

    /// <summary>
    /// What is left of a normal when it is regressed on all the others is one over its inverse product.
    /// </summary>
    private static double[] OwnNoise(IReadOnlyList<NormalProfile> normals)
    {
        var residuals = Matrix<double>.Build.DenseOfRowArrays(normals.Select(normal => normal.Residuals));
        var products = residuals.TransposeAndMultiply(residuals) / residuals.ColumnCount;

        // Without this, normals that were given twice would make the products singular and leave each other nothing.
        var ridge = products.Diagonal().Map(variance => 1e-12 + (variance / 20));
        var inverse = (products + Matrix<double>.Build.DenseOfDiagonalVector(ridge)).Inverse();
        return [.. inverse.Diagonal().Select(precision => 1 / Math.Sqrt(precision))];
    }
}
