using OxyPlot;

namespace ClusterSegmentation.Reporting.Genome;

/// <summary>The colours of a purity and ploidy landscape, in plots and in the report.</summary>
internal static class LandscapeShades
{
    /// <summary>The powers of ten below the highest likelihood that the key names. The last is the palest.</summary>
    public static readonly int[] Marks = [0, 1, 3, 10, 20];

    /// <summary>From the best fit to the worst.</summary>
    public static readonly OxyColor[] Colours =
        [.. OxyPalette.Interpolate(26, Drawing.Palette.Navy, Drawing.Palette.Sky, OxyColors.White).Colors];

    /// <summary>From 0 to 1, on a scale that opens up the peaks.</summary>
    public static double Place(double drop) => Math.Min(1, Math.Log(1 + drop / 4) / Math.Log(1 + Marks[^1] / 4.0));

    public static int Of(double drop) => (int)Math.Round(Place(drop) * (Colours.Length - 1));
}
