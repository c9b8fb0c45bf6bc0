namespace ClusterSegmentation.Inference.Tests.Engine;

public class PointPosteriorTests
{
    [Fact]
    public void Leaving_out_the_points_saves_work_and_changes_nothing_else()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = RandomProblems.Draw(seed, 5 + 300 * seed, 8)
                .With(options => options with { SegmentPosteriors = seed % 4 == 0 });
            var dense = seed % 3 == 0;
            var (full, fullWork) = Engines.Count(problem, dense);
            var (brief, briefWork) = Engines.Count(problem.With(o => o with { PointPosteriors = false }), dense);

            Assert.True(brief.ChangeProbability.IsEmpty && brief.PosteriorMean.IsEmpty);
            Assert.All(brief.ChangePoints, change => Assert.Empty(change.Location));
            Assert.Equal(full.Models, brief.Models);
            Assert.Equal(full.Segments, brief.Segments);
            Assert.Equal(full.SegmentPosteriors, brief.SegmentPosteriors);
            Assert.Equal(full.ChangePoints.Select(Summary), brief.ChangePoints.Select(Summary));
            Assert.Equal((full.Engine, full.NumericalError), (brief.Engine, brief.NumericalError));
            Assert.All(full.ChangePoints, c => Assert.Equal(full.ChangeProbability.Span[c.Index - 1], c.Probability));
            Assert.InRange(briefWork, 1, fullWork - 1);
        }

        static object Summary(ChangePoint change) => (change.Number, change.Index, change.Probability, change.Interval);
    }
}
