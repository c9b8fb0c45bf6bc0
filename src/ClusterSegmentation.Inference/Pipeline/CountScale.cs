namespace ClusterSegmentation.Inference;

/// <summary>
/// The scale on which a rate of variance μ + μ²/φ has variance near 1 at every level: the integral of 1/sd.
/// Adding 3/8 of a read is Anscombe's correction for small counts.
/// </summary>
/// <param name="dispersion">φ, infinite for Poisson.</param>
/// <param name="exposure">The weight of a typical point.</param>
internal readonly struct CountScale(double dispersion, double exposure)
{
    private readonly double offset = 0.375 / exposure;

    public double Forward(double rate) => double.IsFinite(dispersion)
        ? 2 * Math.Sqrt(dispersion) * Math.Asinh(Math.Sqrt((rate + offset) / dispersion))
        : 2 * Math.Sqrt(rate + offset);

    public double Back(double even)
    {
        var root = double.IsFinite(dispersion) ? Math.Sqrt(dispersion) * Math.Sinh(even / 2 / Math.Sqrt(dispersion)) : even / 2;
        return (root * root) - offset;
    }
}
