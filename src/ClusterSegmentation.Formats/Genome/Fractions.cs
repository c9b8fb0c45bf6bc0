namespace ClusterSegmentation.Formats.Genome;

internal static class Fractions
{
    /// <summary>1 if values that reach this high are fractions, allowing for rounding, and otherwise 100.</summary>
    public static double WholeOf(double highest) => highest > 1.01 ? 100 : 1;
}
