using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Tests.Comparison;

public sealed class RecurrentBreakpointsTests : IDisposable
{
    private readonly ProbedCohort cohort = new();

    public RecurrentBreakpointsTests()
    {
        var draws = new Draws(13);
        for (var s = 0; s < 5; s++)
        {
            cohort.Add($"shared{s}", draws.Steps(0.2, (49, 0), (56, 1)));
        }

        cohort.Add("focal", draws.Steps(0.1, (76, 0), (10, 1), (19, 0)));
        cohort.Add("flat", draws.Steps(0.1, (105, 0)));
    }

    public void Dispose() => cohort.Dispose();

    [Fact]
    public async Task Under_the_papers_preset_a_window_holds_the_change_probabilities_of_its_points()
    {
        cohort.Settings = new() { Preset = Inference.Preset.Paper };
        var windows = RecurrentBreakpoints.Compute(await cohort.StoreAsync(), 250);

        Assert.Equal(
            [(1, 250), (251, 500), (501, 750), (751, 1000), (1001, 1050)],
            windows.Select(w => (w.Start, w.End)));
        Assert.All(windows, w => Assert.Equal(
            cohort.Profiles.Sum(p => p.Starts.ToArray().Zip(p.Result!.Posterior.ChangeProbability.ToArray())
                .Where(x => x.First >= w.Start && x.First <= w.End).Sum(x => x.Second)),
            w.ExpectedChanges,
            1e-9));
        Assert.Equal(7, windows.Sum(w => w.ExpectedChanges), 1e-5);
        Assert.Equal([(251, 5), (751, 1)], RecurrentBreakpoints.Top(windows, 2).Select(w => (w.Start, w.Samples)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_change_counts_as_its_existence(bool hasPosteriors)
    {
        var detail = hasPosteriors ? PosteriorDetail.Points : PosteriorDetail.None;
        cohort.Profiles[5] = StoredCohort.WithExistence(cohort.Profiles[5], 0.7, 0.6);

        var windows = RecurrentBreakpoints.Compute(await cohort.StoreAsync(detail), 800, ["focal"]);

        Assert.Equal([0.7, 0.6], windows.Select(w => Math.Round(w.ExpectedChanges, 4)));
    }

    [Fact]
    public async Task With_no_posteriors_each_change_point_counts_at_its_best_position()
    {
        var folder = await cohort.StoreAsync(PosteriorDetail.None);

        static double Changes(BreakpointWindow window) => Math.Round(window.ExpectedChanges, 4);
        Assert.Equal([0, 5, 0, 2, 0], RecurrentBreakpoints.Compute(folder, 250).Select(Changes));
        Assert.Equal(
            [0, 0, 0, 2, 0],
            RecurrentBreakpoints.Compute(folder, 250, ["focal"]).Select(Changes));
        Assert.Equal(10, RecurrentBreakpoints.Compute(folder)[0].End);
        Assert.Throws<UserErrorException>(() => RecurrentBreakpoints.Compute(folder, 0));
    }
}
