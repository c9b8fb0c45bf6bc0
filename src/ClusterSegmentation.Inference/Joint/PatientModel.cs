using ClusterSegmentation.Inference.Joint;

namespace ClusterSegmentation.Inference;

/// <summary>What a patient's samples say about their own noise and about the noise that they share.</summary>
/// <param name="Samples">Each one's model, with its warnings.</param>
/// <param name="Likeness">The noise that they share.</param>
/// <param name="Faintness">
/// For each sample, the log odds that an unclear step at another sample's change goes the same way. It is near 0 for a
/// sample that shows a change clearly or lacks it, and high for one of low purity.
/// </param>
internal sealed record PatientModel(
    IReadOnlyList<SampleModel> Samples, Likeness Likeness, IReadOnlyList<double> Faintness)
{
    /// <summary>Learns from a patient. Profiles whose values cannot be segmented are passed over.</summary>
    /// <param name="samples">For each sample, the same chromosomes in the same order.</param>
    /// <param name="settings">The preset and whatever overrules it.</param>
    /// <param name="cancellation">Stops the learning.</param>
    /// <exception cref="ArgumentException">The settings have no meaning, or the profiles fit no grid.</exception>
    public static PatientModel Learn(
        IReadOnlyList<IReadOnlyList<GridProfile>> samples, SegmenterSettings settings, CancellationToken cancellation)
    {
        if (samples.Select(sample => sample.Count).Distinct().Count() != 1)
        {
            throw new ArgumentException("Give one sample or more, with the same chromosomes in each.", nameof(samples));
        }

        SampleModel Alone(IReadOnlyList<GridProfile> sample) =>
            SampleModel.Learn([.. sample.Select(profile => profile.Values)], settings, cancellation);
        SampleModel[] models = [.. samples.Select(Alone)];

        // What samples share is measured in their depth.
        GridProfile Depth(GridProfile profile) => profile with { Values = profile.Values with { Sites = null } };
        var learning = new PatientLearning(models);
        for (var c = 0; samples.Count > 1 && c < samples[0].Count; c++)
        {
            learning.Add(new SampleFits([.. samples.Select(one => Depth(one[c]))], models, settings, cancellation));
        }

        return learning.Finish();
    }

    /// <summary>The inverse of <see cref="ToNumbers"/>.</summary>
    /// <exception cref="ArgumentException">The numbers are not those of a patient.</exception>
    public static PatientModel FromNumbers(ReadOnlySpan<double> numbers)
    {
        var refusal = new ArgumentException("These numbers are not a patient's model.", nameof(numbers));
        if (numbers is not [>= 0 and <= 1 and var ofPoints, >= 0 and <= 1 and var ofWaves, .. var rest])
        {
            throw refusal;
        }

        List<SampleModel> samples = [];
        List<double> faintness = [];
        while (!rest.IsEmpty)
        {
            var count = rest[0] >= 0 && rest[0] <= rest.Length - 2 ? (int)rest[0] : throw refusal;
            faintness.Add(rest[1]);
            samples.Add(SampleModel.FromNumbers(rest.Slice(2, count)));
            rest = rest[(2 + count)..];
        }

        return new PatientModel(samples, new Likeness(ofPoints, ofWaves), faintness);
    }

    /// <summary>The form in which the model travels between workers.</summary>
    public double[] ToNumbers() =>
    [
        Likeness.OfPoints, Likeness.OfWaves,
        .. Samples.Select(sample => sample.ToNumbers())
            .SelectMany((numbers, s) => (double[])[numbers.Length, Faintness[s], .. numbers]),
    ];
}
