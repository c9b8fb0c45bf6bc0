using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Settings;

public sealed class RunSettingsTests
{
    [Theory]
    [InlineData("model=gamma", "one of auto, gaussian, gaussian-mean, poisson, negative-binomial")]
    [InlineData("criterion=1", "icl, bic, bic-m")]
    [InlineData("credibility=95", "between 0 and 1")]
    [InlineData("credibility=0,95", "decimal point")]
    [InlineData("min-step=NaN", "--min-step")]
    [InlineData("max-segments=2.5", "whole number or auto")]
    [InlineData("segments=0", "at least 1")]
    [InlineData("k-prior=poisson", "poisson:MEAN")]
    [InlineData("prior=homogeneous k-prior=uniform", "Drop --k-prior")]
    [InlineData("hyper=mu0", "name=number")]
    [InlineData("hyper=mu0=1,mu0=2", "each name once")]
    [InlineData("hyper=sigma=1", "sigma")]
    public void A_value_without_meaning_is_refused_with_the_remedy(string options, string expected) =>
        Assert.Contains(expected, Assert.Throws<UserErrorException>(() => TestRun.Settings(options)).Message);

    [Fact]
    public void Settings_come_back_from_their_own_text()
    {
        var settings = TestRun.Settings("preset=paper model=gaussian-mean hyper=n0=1e-3,mu0=0.1 k-prior=poisson:2.5 criterion=bic-m max-segments=9 segments=3 "
            + "credibility=0.9 min-step=0.5 clip=3 variance-ratio=2 floor=4 engine=dense posteriors=full scale=linear");

        var read = InferenceText.Parse(name => settings.Text[name]);

        Assert.Equal(settings.Segmenter.Hyperparameters.OrderBy(h => h.Key), read.Hyperparameters.OrderBy(h => h.Key));
        Assert.Equal(settings.Segmenter, read with { Hyperparameters = settings.Segmenter.Hyperparameters });
        Assert.Equal(15, settings.Differences(TestRun.Settings("").Text).Count);
    }

    [Fact]
    public void Another_spelling_or_an_option_that_an_older_release_lacked_is_no_difference()
    {
        var earlier = TestRun.Settings("hyper=n0=0.001,mu0=0 split-gap=3000000").Text.Where(setting => setting.Key != "floor").ToDictionary();

        Assert.Empty(TestRun.Settings("hyper=mu0=0.0,n0=1e-3 split-gap=3Mb credibility=.950 max-segments=auto").Differences(earlier));
    }
}
