namespace ClusterSegmentation.Inference;

/// <summary>
/// Segments profiles from their raw values: prepares them, states the model and computes the exact posterior.
/// </summary>
public static class Segmenter
{
    /// <summary>
    /// Rises whenever the same profile and settings come to give another result around the same engine.
    /// </summary>
    public static int ResultsVersion => 2;

    /// <summary>Segments one profile, and learns its noise from it alone.</summary>
    /// <param name="values">In the order of their positions: finite, or minus infinity for a depth of 0.</param>
    /// <param name="weights">A positive weight for each value, or empty.</param>
    /// <param name="kind">What the source says that the values are.</param>
    /// <param name="settings">The preset and whatever overrules it.</param>
    /// <param name="cancellation">Stops the computation.</param>
    /// <returns>The posterior, the segments and everything that was estimated.</returns>
    /// <exception cref="ProfileException">The profile cannot be segmented as it is.</exception>
    /// <exception cref="ArgumentException">
    /// The settings have no meaning, or the weights are not as many as the values.
    /// </exception>
    public static ProfileResult Segment(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ValueKind kind,
        SegmenterSettings settings,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return Segment(new ProfileValues(values.ToArray(), weights.ToArray(), kind), null, settings, cancellation);
    }

    /// <summary>Segments one profile on its depth and its SNPs, and learns their noise from it alone.</summary>
    /// <param name="profile">The values, with <see cref="ProfileValues.Sites"/>.</param>
    /// <param name="settings">The preset and whatever overrules it.</param>
    /// <param name="cancellation">Stops the computation.</param>
    /// <returns>The result, with <see cref="ProfileResult.Alleles"/> or a warning that says why not.</returns>
    /// <exception cref="ProfileException">The profile cannot be segmented as it is.</exception>
    /// <exception cref="ArgumentException">The settings have no meaning, or the SNPs do not fit the values.</exception>
    public static ProfileResult SegmentWithAlleles(
        ProfileValues profile, SegmenterSettings settings, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return Segment(profile, null, settings, cancellation);
    }

    /// <summary>Segments one chromosome of a patient's samples together, and learns their noise from it.</summary>
    /// <param name="samples">The chromosome in each sample, with or without SNPs.</param>
    /// <param name="settings">Under <see cref="Preset.Paper"/>, each sample is segmented alone.</param>
    /// <param name="cancellation">Stops the computation.</param>
    /// <returns>Each sample's result or error, in the order given.</returns>
    /// <exception cref="ArgumentException">The settings have no meaning, or the profiles fit no grid.</exception>
    public static IReadOnlyList<SampleOutcome> SegmentJointly(
        IReadOnlyList<GridProfile> samples, SegmenterSettings settings, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(settings);
        var patient = PatientModel.Learn([.. samples.Select(profile => new[] { profile })], settings, cancellation);
        SampleOutcome Warned(SampleOutcome outcome, SampleModel sample) => outcome.Result is { } result
            ? outcome with { Result = result with { Warnings = [.. sample.Warnings, .. result.Warnings] } }
            : outcome;
        return [.. JointSegmenter.Segment(samples, patient, settings, cancellation).Zip(patient.Samples, Warned)];
    }

    /// <summary>Segments a profile under the model of its sample, or with null under its own.</summary>
    internal static ProfileResult Segment(
        ProfileValues values, SampleModel? sample, SegmenterSettings settings, CancellationToken cancellation)
    {
        settings.Validate();
        return new ProfileFit(values, sample, settings, cancellation).Solve(posterior => posterior, cancellation);
    }
}
