namespace ClusterSegmentation.Inference;

/// <summary>A profile cannot be segmented as it is. The message gives the place and the remedy.</summary>
/// <param name="message">A sentence for the user.</param>
public sealed class ProfileException(string message) : Exception(message)
{
    internal static ProfileException NoPoints() => new("The profile has no usable points.");

    internal static ProfileException LostToRounding() => new(
        "The values or weights are too large beside the noise, so rounding leaves no digit of the posterior. "
        + "Remove the extreme ones, such as a code for missing data, or check the hyperparameters.");
}
