using ClusterSegmentation.Formats;
using ClusterSegmentation.Reporting.Plots;

namespace ClusterSegmentation.Reporting.Tests.Plots;

public sealed class CopyNumberFigureTests : IDisposable
{
    private readonly StoredCohort cohort = new StoredCohort().WithTumour().Called();

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Totals_and_fits_lie_where_the_axes_say()
    {
        var picture = Draw(CalledCohort.Tumour);

        var totals = CalledCohort.Copies.SelectMany(halves => new[] { halves.First, halves.Second }.Distinct());
        var bars = picture.Boxes("total", xPanel: 0);
        Assert.Equal(totals, bars.Select(bar => (int)Math.Round((bar.Top + bar.Bottom) / 2)));
        var best = picture.Dots("fit", xPanel: 1, yPanel: 1)[^1];
        Assert.Equal(52 / 24.0, best.X, 0.03);
        Assert.Equal(CalledCohort.Purity, best.Y, 0.01);

        // The darkest cells are drawn last.
        var darkest = picture.Dots("landscape", xPanel: 1, yPanel: 1)[^1];
        Assert.Equal(best.X, darkest.X, 0.2);
        Assert.Equal(best.Y, darkest.Y, 0.04);
    }

    [Fact]
    public void A_sample_with_no_fit_gets_only_its_landscape()
    {
        var picture = Draw("flat");

        Assert.Contains("Purity and ploidy cannot be determined", picture.Words);
        Assert.Equal((true, false, false), (picture.Has("landscape"), picture.Has("total"), picture.Has("fit")));
        Assert.Contains("nothing to draw", Assert.Throws<UserErrorException>(() => Draw("failed")).Message);
    }

    private Picture Draw(string sample) => new(warn => CopyNumberFigure.Draw(cohort.Open(), new(sample), warn));
}
