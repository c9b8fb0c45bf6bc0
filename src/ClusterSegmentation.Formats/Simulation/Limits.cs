namespace ClusterSegmentation.Formats.Simulation;

/// <summary>The ranges that a simulation accepts.</summary>
internal static class Limits
{
    public const int Samples = 10_000_000;
    public const int Points = 50_000_000;
    public const int Biopsies = 1000;
    public const int Count = 1_000_000;

    public static void Check(string option, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw new UserErrorException($"{option} is {value}, but must lie between {least} and {most}.");
        }
    }
}
