namespace ClusterSegmentation.Inference;

/// <summary>
/// Every sentence of the library that names a command-line option. Most people meet these through the command line,
/// where they are printed as they are; each option is a property of the settings for those who call
/// the library.
/// </summary>
internal static class Remedies
{
    // Options with no meaning.
    public const string TwoPriorsOnK =
        "The homogeneous prior fixes the prior on K. Drop --k-prior or use --prior uniform.";

    public const string BadKMean = "The mean of --k-prior poisson:MEAN must be a positive number.";
    public const string BadMaxSegments = "--max-segments must be at least 1.";
    public const string BadSegments = "--segments must be at least 1.";
    public const string BadCredibility = "--credibility must lie between 0 and 1, such as 0.95.";
    public const string BadMinStep =
        "--min-step must be a number of noise standard deviations, or 0 to keep every step.";

    public const string BadClip = "--clip must be at least 1 noise standard deviation, or 0 for no clipping.";
    public const string BadVarianceRatio = "--variance-ratio must lie between 1, which is no correction, and 1000000.";
    public const string BadFloor =
        "--floor is a distance below the profile's level: give a positive number such as 8, or 0 for no floor.";

    public const string Log2Counts = "Log2 values are not counts. Drop --scale log2 or use --model gaussian.";
    public const string FlooredCounts = "Counts have no floor. Drop --floor or use --model gaussian.";

    // What to do about a profile. Each follows a sentence that says what is wrong, and where.
    public const string Split = "Cut it into parts with --split-gap or --split-at.";
    public const string FewerSegments = "Ask for fewer, or cut it into parts with --split-gap.";
    public const string RaiseCeiling = "Raise --max-segments, or cut the profile with --split-gap.";
    public const string GiveCounts = "Give whole numbers from 0, or use --model gaussian.";
    public const string CorrectCount = "Correct it or use --model gaussian.";
    public const string UseGaussian = "Use --model gaussian.";
    public const string UseGaussianOnDepths = "For depths or ratios use --model gaussian --scale linear.";
    public const string UsePoisson = "Use --model poisson, which reads them as exposures, or remove the weight column.";
    public const string UseLog2Scale = "If the values are logarithms use --scale log2.";
    public const string UseLinearScale = "If its values are ratios or depths and not logarithms, use --scale linear.";
    public const string AllowFloor = "Drop --floor 0 so that it is floored.";
    public const string GiveFloor = "Give --floor 8, or remove the point.";

    public static string RaiseHyperparameter(string name) => $"Raise {name} in --hyper.";

    public static string SegmentsAboveCeiling(int? segments, int? ceiling) =>
        $"--segments {segments} is above --max-segments {ceiling}. Raise the ceiling or leave it out.";

    public static string SegmentsAbovePoints(int? segments, int points) =>
        $"--segments {segments} is above the {points} points of the profile, so {points} was used.";

    public static string UnknownHyperparameter(string model, string name, IEnumerable<string> known) =>
        $"The {model} model has no hyperparameter '{name}'. "
        + $"Give --hyper any of {string.Join(", ", known)}, or choose another --model.";

    public static string BadHyperparameter(string name, double value, bool positive) =>
        $"--hyper {name}={value} must be a finite number{(positive ? " above 0" : "")}.";
}
