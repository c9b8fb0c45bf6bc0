using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference;

/// <summary>Refuses a profile whose numbers do not fit what it is said to be.</summary>
internal static class ProfileChecks
{
    // Sums of weighted squares must stay finite.
    private const double LargestValue = 1e100;
    private const double LargestWeight = 1e30;
    private const double LargestCount = 1e12;

    public static void Require(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ModelFamily model, bool takesLog, bool floored)
    {
        if (!weights.IsEmpty && weights.Length != values.Length)
        {
            throw new ArgumentException(
                $"There are {values.Length} values and {weights.Length} weights. "
                + "Give one weight for each value, or none.",
                nameof(weights));
        }

        if (values.IsEmpty)
        {
            throw new ProfileException(
                "The profile has no usable points: "
                + "each needs a finite value and, if there are weights, a weight above 0.");
        }

        if (model.WeightsRefusal is { } refusal && !weights.IsEmpty)
        {
            throw new ProfileException(refusal);
        }

        for (var i = 0; i < weights.Length; i++)
        {
            if (weights[i] is not (>= 1 / LargestWeight and <= LargestWeight))
            {
                throw new ProfileException(weights[i] < 0
                    ? $"Point {i + 1} has the negative weight {weights[i]}. "
                        + "Correct it, or set it to 0 to drop the point."
                    : $"Point {i + 1} has the weight {weights[i]}. Rescale the weights to lie between 1e-30 and 1e30.");
            }
        }

        var counts = model.TakesCounts;
        for (var i = 0; i < values.Length; i++)
        {
            var problem = values[i] switch
            {
                double.NegativeInfinity when floored && !takesLog => null,
                double.NegativeInfinity when !counts && !takesLog =>
                    $"a depth of 0, which needs a floor. {Remedies.GiveFloor}",
                not (>= -LargestValue and <= LargestValue) =>
                    "which is not a number within ±1e100. Remove it or rescale the values.",
                < 0 when counts => $"but a count cannot be negative. {Remedies.CorrectCount}",
                > LargestCount when counts => $"but the count models stop at 1e12. {Remedies.UseGaussian}",
                var count when counts && !double.IsInteger(count) =>
                    $"but a count cannot be fractional. {Remedies.UseGaussianOnDepths}",
                < 0 when takesLog => $"but a ratio or depth cannot be negative. {Remedies.UseLog2Scale}",
                _ => null,
            };
            if (problem is not null)
            {
                throw new ProfileException($"Point {i + 1} has the value {values[i]}, {problem}");
            }
        }
    }
}
