using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Tests.Comparison;

/// <summary>Patient A has a flat sample and two with a change. B's one sample, and a stranger, have it too.</summary>
public sealed class JointSampleTests : IDisposable
{
    private static readonly Region Around = new("1", 3001, 7000);

    private readonly StoredCohort cohort = new();

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void One_sample_stands_for_a_patient_in_a_comparison()
    {
        var folder = Store(isJoint: true);
        var comparer = new ChangePointComparer(folder, Around);

        var (all, own) = (comparer.Compare(folder.Samples), comparer.Compare(["a2", "a1"]));

        Assert.Equal(
            ["NoChange", "Compared", "SamePatient", "Compared", "Compared"], all.Samples.Select(s => $"{s.Status}"));
        Assert.Equal(comparer.Compare(["a1", "b1", "stranger"]).Common, all.Common);
        Assert.Null(own.Common);
        Assert.Equal("It was segmented together with a2.", own.Samples[1].Detail);
        Assert.Contains("without --joint", own.Notes[0]);
    }

    [Fact]
    public void A_patients_samples_that_were_segmented_apart_are_compared()
    {
        var result = new ChangePointComparer(Store(isJoint: false), Around).Compare(["a1", "a2"]);

        Assert.InRange(result.Common!.Probability, 0.95, 1);
    }

    [Theory]
    [InlineData(true, true, 3)]
    [InlineData(true, false, 3)]
    [InlineData(false, true, 4)]
    public void A_shared_change_recurs_once_for_a_joint_patient(bool isJoint, bool hasPosteriors, int expected)
    {
        var folder = Store(isJoint, hasPosteriors ? PosteriorDetail.Points : PosteriorDetail.None);

        var window = RecurrentBreakpoints.Compute(folder, 4000)[1];

        Assert.Equal(expected, window.Samples);
        Assert.Equal(expected, window.ExpectedChanges, 1e-3);
    }

    private ResultFolder Store(bool isJoint, PosteriorDetail detail = PosteriorDetail.Points)
    {
        var draws = new Draws(3);
        ProfileRecord Profile(string sample) => StoredCohort.Profile(
            new(sample, "1"), draws.Steps(0.1, (50, 0), (50, sample == "a0" ? 0 : 1)));

        string[] samples = ["a0", "a1", "a2", "b1", "stranger"];
        return cohort.Commit([.. samples.Select(Profile)], detail).Describe(run => run with
        {
            Settings = new Dictionary<string, string> { ["joint"] = isJoint ? "true" : "false" },
            Patients = samples[..^1].ToDictionary(sample => sample, sample => sample[..1].ToUpperInvariant()),
        }).Open();
    }
}
