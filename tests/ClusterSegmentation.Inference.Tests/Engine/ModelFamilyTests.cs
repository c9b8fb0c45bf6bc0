using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class ModelFamilyTests
{
    [Fact]
    public void Every_choice_has_one_model_and_no_other_falls_back_on_any()
    {
        Assert.Equal(Enum.GetValues<ModelChoice>()[1..], ModelFamily.All.Select(family => family.Choice).Order());
        Assert.Throws<ArgumentOutOfRangeException>(() => ModelFamily.Of(ModelChoice.Auto));
        Assert.Throws<ArgumentOutOfRangeException>(() => ModelFamily.Of((ModelChoice)99));
    }

    [Fact]
    public void Each_model_estimates_the_hyperparameters_that_it_names_and_takes_them_back()
    {
        var counts = Signals.Counts(1, 200, place => place < 0.5 ? 30 : 90);
        foreach (var family in ModelFamily.All)
        {
            var settings = new SegmenterSettings { Model = family.Choice };
            var estimated = Segmenter.Segment(counts, [], ValueKind.Count, settings);
            settings = settings with { Hyperparameters = estimated.Hyperparameters };

            Assert.Equal(family.Name, estimated.Model);
            Assert.Equal(family.Hyperparameters.Select(known => known.Name), estimated.Hyperparameters.Keys);
            Assert.Equal(estimated.Segments, Segmenter.Segment(counts, [], ValueKind.Count, settings).Segments);
        }
    }
}
