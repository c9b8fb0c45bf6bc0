using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Reporting.Site;

namespace ClusterSegmentation.Reporting.Tests.Site;

public sealed class TumourPageTests(ReportBrowser browser) : IClassFixture<ReportBrowser>, IDisposable
{
    private readonly StoredCohort cohort = new();

    public void Dispose() => cohort.Dispose();

    [SkippableFact]
    public async Task A_sample_shows_its_fit_and_a_gene_is_found_by_name()
    {
        var folder = cohort.WithTumour().Called().Open();
        var many = string.Concat(Enumerable.Range(0, 1200).Select(i => $"1 {i} {i + 1} G{i};"));
        var genes = new GenePages(folder, cohort.Genes($"{many}1 30000 31000 <i>LOST"), cohort.Warnings.Add);
        var report = await browser.OpenAsync(
            SiteBuilder.Build(folder, cohort["site"], new CallSettings(), null, genes));
        async Task FindAsync(string name, string awaited)
        {
            await report.Page.TypeAsync("#gene-search input", name + "\n");
            await report.UntilAsync($"document.querySelector('{awaited}')");
        }

        Assert.Equal(["0.22", "–", "–"], await report.TextsAsync("#samples tbody td:nth-child(2)"));
        await report.Page.ClickAsync("#samples tbody a");
        await report.UntilAsync("document.querySelector('#landscape image')");
        Assert.Equal("0.22", (await report.TextsAsync("#fits tbody td"))[1]);
        Assert.Contains("Total", await report.TextsAsync("#copy-numbers .legendtext"));

        await FindAsync("lost", "#like");
        Assert.Equal(["<i>LOST"], await report.TextsAsync("#like a"));
        await FindAsync("<I>lost", ".gene");
        Assert.Equal([CalledCohort.Tumour, "Loss", "−0.17", "1"], (await report.TextsAsync(".gene td"))[..4]);
        Assert.Equal(["0", "1", "1", "0", "0"], await report.TextsAsync(".gene dd"));
        Assert.Empty(await report.TextsAsync("main i, main b"));
        await report.Page.ClickAsync(".gene tbody a");
        await report.UntilAsync("document.getElementById('profile') && location.hash.includes('from=')");

        await report.Page.EvaluateExpressionAsync("location.hash = '#sample=flat'");
        await report.UntilAsync("document.querySelector('#landscape image')");
        Assert.Equal("Purity and ploidy cannot be determined", await report.TextAsync("#tumour h2"));
        report.AssertQuiet();
    }
}
