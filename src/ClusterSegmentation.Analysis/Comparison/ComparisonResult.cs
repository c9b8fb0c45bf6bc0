namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Why a sample does or does not take part in a comparison.</summary>
internal enum SampleStatus
{
    Compared,

    /// <summary>It has one change-point in the region, and no other sample can be compared with it.</summary>
    OneChange,
    NoChange,
    SeveralChanges,
    OtherProbes,
    NoData,
    Failed,

    /// <summary>It was segmented together with an earlier sample, which stands for their patient.</summary>
    SamePatient,
}

/// <summary>
/// A sample's change-point in the region, with the share of its posterior that lies there once that is known.
/// </summary>
internal sealed record RegionChange(
    int Number, long Position, long CiStart, long CiEnd, double Step, double? Existence, double? MassInRegion = null);

internal sealed record SampleFinding(
    string Sample, SampleStatus Status, string Detail, IReadOnlyList<RegionChange> ChangePoints);

/// <summary>The answer to whether the compared samples change at one position.</summary>
/// <param name="Probability">The posterior probability that they do.</param>
/// <param name="PriorProbability">p0.</param>
/// <param name="PosteriorAgreement">Q: the chance that locations drawn from their posteriors coincide.</param>
/// <param name="PriorAgreement">q: the same under their priors.</param>
/// <param name="Position">The most probable common position, unless there is none.</param>
internal sealed record CommonLocation(
    double Probability, double PriorProbability, double PosteriorAgreement, double PriorAgreement, long? Position);

/// <summary>
/// What <c>compare</c> found. The common location needs two compared samples or more, and the shift exactly two.
/// </summary>
internal sealed record ComparisonResult(
    string Region,
    IReadOnlyList<SampleFinding> Samples,
    CommonLocation? Common,
    Shift? Shift,
    IReadOnlyList<string> Notes);
