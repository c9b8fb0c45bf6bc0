using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>The bins of a simulated kit, and the bias that each sample gets on them.</summary>
internal sealed class Assay
{
    private const int Patterns = 2;

    /// <summary>The sd, in log2, of the bins' capture, and of each pattern that the samples share.</summary>
    private const double CaptureSd = 0.4;
    private const double PatternSd = 0.1;

    /// <summary>Human GC in percent, for 1 to 22, X and Y.</summary>
    private static readonly int[] MeanGc =
        [42, 40, 40, 38, 39, 40, 41, 40, 41, 42, 42, 41, 39, 41, 42, 45, 45, 40, 48, 44, 41, 48, 40, 40];

    private readonly double gcBias;
    private readonly double[][] gc;
    private readonly double[][] capture;
    private readonly double[][][] patterns;

    /// <param name="random">Draws the kit.</param>
    /// <param name="sizes">Each chromosome's number of bins.</param>
    /// <param name="gcBias">The typical loss, in log2, at ten percentage points from a sample's best GC.</param>
    /// <param name="isCaptured">Whether the bins also differ in ways that only normals show.</param>
    public Assay(Random random, int[] sizes, double gcBias, bool isCaptured)
    {
        this.gcBias = gcBias;
        double[] Gc(int points, int chromosome) => Array.ConvertAll(
            Wavy(random, points),
            wave => Math.Round(Math.Clamp((MeanGc[chromosome] / 100.0) + (0.05 * wave), 0.25, 0.7), 4));
        double[][] Draw(double sd) =>
            [.. sizes.Select(points => Array.ConvertAll(Wavy(random, points), wave => isCaptured ? sd * wave : 0))];

        gc = [.. sizes.Select(Gc)];
        capture = Draw(CaptureSd);
        patterns = [.. Enumerable.Range(0, Patterns).Select(_ => Draw(PatternSd))];
    }

    public double[] GcOf(int chromosome) => gc[chromosome];

    /// <summary>Draws a sample's bias: by chromosome and bin, the factor on its depth.</summary>
    public Func<int, int, double> DrawBias(Random random)
    {
        var strength = gcBias * ContinuousUniform.Sample(random, 0.5, 1.5);
        var best = ContinuousUniform.Sample(random, 0.38, 0.44);
        double[] multiples = [.. patterns.Select(_ => Normal.Sample(random, 0, 1))];
        return (chromosome, bin) =>
        {
            // A parabola near the best GC, which straightens further out.
            var distance = (gc[chromosome][bin] - best) / 0.1;
            var log = capture[chromosome][bin] - (strength * (double.Hypot(distance, 1) - 1) / (Math.Sqrt(2) - 1));
            for (var pattern = 0; pattern < Patterns; pattern++)
            {
                log += multiples[pattern] * patterns[pattern][chromosome][bin];
            }

            return double.Exp2(log);
        };
    }

    /// <summary>Values of variance 1, half of it each bin's own and half in waves of some fifty bins.</summary>
    private static double[] Wavy(Random random, int points)
    {
        const double Memory = 0.98;
        var values = new double[points];
        var wave = Normal.Sample(random, 0, 1);
        for (var i = 0; i < points; i++)
        {
            wave = (Memory * wave) + Normal.Sample(random, 0, Math.Sqrt(1 - (Memory * Memory)));
            values[i] = (wave + Normal.Sample(random, 0, 1)) / Math.Sqrt(2);
        }

        return values;
    }
}
