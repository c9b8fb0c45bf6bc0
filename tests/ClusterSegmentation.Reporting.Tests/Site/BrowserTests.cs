using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Reporting.Site;
using PuppeteerSharp.Input;

namespace ClusterSegmentation.Reporting.Tests.Site;

public sealed class BrowserTests(ReportBrowser browser) : IClassFixture<ReportBrowser>, IDisposable
{
    private const string Script = "<script>";
    private const string Markup = "<img src=x onerror=alert(1)> & <b>#%</b>";
    private const string Names = "#samples tbody a";

    private readonly StoredCohort cohort = new();
    private readonly Draws draws = new(1);

    public void Dispose() => cohort.Dispose();

    [SkippableFact]
    public async Task Clicks_lead_from_the_cohort_to_a_zoomed_change_point()
    {
        var profile = Profile(Script, "chr2", draws.Steps(0.2, (3000, 0), (2000, 0.7)));
        var change = Assert.Single(profile.Result.ChangePoints);
        var position = profile.Starts.Span[change.Index - 1];
        cohort.Commit([Profile(Script, "chr1", draws.Steps(0.2, (200, 0))), profile, Profile(Markup, "chr1", draws.Steps(0.1, (120, 0), (80, -1)))]);
        var report = await browser.OpenAsync(Build());
        var page = report.Page;

        Assert.Equal([Script, Markup], await report.TextsAsync(Names));
        Assert.Contains(Script, await report.TextsAsync("#heat-map .ytick text"));
        Assert.Empty(await report.TextsAsync("main script, main img, main b"));
        await page.ClickAsync(Names);
        await report.UntilAsync("document.getElementById('genome')");
        Assert.Equal(Script, await report.TextAsync("h1"));

        var (x, y) = await report.PlaceAsync("genome", 30, 0.5);
        await page.Mouse.ClickAsync(x, y);
        await report.UntilAsync("document.getElementById('profile')");
        Assert.Equal($"{Script}, chr2", await report.TextAsync("h1"));
        Assert.Contains("5,000 points in view", await report.TextAsync("#in-view"));
        Assert.Equal("Position on chr2 (Mb)", await report.TextAsync("#profile .xtitle"));

        await page.ClickAsync("#change-points tbody a");
        await report.UntilAsync("location.hash.includes('from=')");
        Assert.Matches(@" \d\d points in view", await report.TextAsync("#in-view"));
        (x, y) = await report.PlaceAsync("profile", position / 1e6, 0.03);
        await page.Mouse.MoveAsync(x, y, new MoveOptions { Steps = 2 });
        await report.UntilAsync("document.querySelector('.hovertext')?.textContent.startsWith('Change-point')");
        var tip = await report.TextAsync(".hovertext");
        Assert.Contains($"Change-point 1 at {position:N0}", tip);
        Assert.Contains($"95% interval: {profile.Ends.Span[change.Interval.FirstIndex - 2] + 1:N0}–{profile.Starts.Span[change.Interval.LastIndex - 1]:N0}", tip);
        Assert.Contains($"Probability at this point: {change.Probability:F2}"[..^1], tip);

        // Dragging goes on down to single points.
        var (left, right) = (await report.PlaceAsync("profile", (position - 15_000) / 1e6, 0.5), await report.PlaceAsync("profile", (position + 15_000) / 1e6, 0.5));
        await page.Mouse.MoveAsync(left.X, left.Y);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(right.X, right.Y, new MoveOptions { Steps = 3 });
        await page.Mouse.UpAsync();
        await report.UntilAsync("document.getElementById('in-view').textContent.includes(' 3 points')");
        await page.ClickAsync("#whole");
        await report.UntilAsync("!location.hash.includes('from=')");

        // The change-point's own marker zooms too.
        (x, y) = await report.PlaceAsync("profile", position / 1e6, 0.03);
        await page.Mouse.MoveAsync(x, y, new MoveOptions { Steps = 2 });
        await report.UntilAsync("document.querySelector('.hovertext')");
        await page.Mouse.ClickAsync(x, y);
        await report.UntilAsync("location.hash.includes('from=')");
        report.AssertQuiet();
    }

    [SkippableFact]
    public async Task The_page_gets_back_every_point_and_the_posterior()
    {
        var profile = Profile("A", "1", [.. draws.Steps(0.2, (300, 0), (200, 1)), -1022]);
        var counts = StoredCohort.Profile(new ProfileKey("B", "1"), [.. Enumerable.Range(0, 50).Select(_ => draws.Count(20_000))], kind: ValueKind.Count);
        var baseline = cohort.Commit([profile, counts]).Open().ReadSamples().First().Profiles[0].Baseline;
        var report = await browser.OpenAsync(Build(), "#sample=A&chromosome=1&from=2900000&to=3105000");
        Task<double[]> ColumnAsync(int sample, string name) =>
            report.Page.EvaluateFunctionAsync<double[]>("async (sample, name) => [...(await Store.load(sample)).profiles[0].points[name]]", sample, name);
        static bool Close(double a, double b) => Math.Abs(a - b) <= 3e-4 * Math.Max(1, Math.Abs(a));

        Assert.Contains(" 21 points in view", await report.TextAsync("#in-view"));
        Assert.Equal(profile.Starts.ToArray().Select(start => (double)start), await ColumnAsync(0, "starts"));
        Assert.Equal(profile.Values.ToArray().Select(value => value - baseline), await ColumnAsync(0, "values"), Close);
        Assert.Equal(profile.Result.Posterior.PosteriorMean.ToArray().Select(mean => mean - baseline), await ColumnAsync(0, "means"), Close);
        Assert.Equal(profile.Result.Posterior.ChangeProbability.ToArray(), await ColumnAsync(0, "probabilities"), Close);
        Assert.Equal(counts.Values.ToArray(), await ColumnAsync(1, "values"));
        Assert.Equal(counts.Ends.ToArray().Select(end => (double)end), await ColumnAsync(1, "ends"));
        report.AssertQuiet();
    }

    [SkippableFact]
    public async Task An_unfinished_run_with_no_points_shows_its_failures_and_a_table_that_sorts_and_searches()
    {
        ProfileRecord[] profiles =
        [
            Profile("T10", "1", draws.Steps(0.2, (60, 0), (40, 1))),
            Profile("T9", "1", draws.Steps(2, (100, 0))),
            Profile("N1", "1", draws.Steps(0.05, (100, 0))),
            StoredCohort.Failed(new ProfileKey("broken", "1"), $"No usable points in {Markup}."),
        ];
        cohort.Commit(profiles, PosteriorDetail.None)
            .Describe(run => run with { Complete = false, Profiles = new ProfileCounts(40, 0, 0), FailedFiles = [new FailedFile("cut.parquet", "It is cut short.")] });
        var report = await browser.OpenAsync(Build());
        var page = report.Page;

        Assert.Contains("unfinished: 4 of 40 profiles", await report.TextAsync(".notice"));
        Assert.Equal(["broken", "chromosome 1", $"No usable points in {Markup}."], await report.TextsAsync("#failures td"));
        Assert.Equal(["cut.parquet", "It is cut short."], await report.TextsAsync("#failed-files td"));
        Assert.Contains("very noisy", await report.TextAsync("#warnings td"));
        Assert.StartsWith("1:", await report.TextAsync("#top-windows td"));

        await page.ClickAsync("#samples th:nth-child(3) button");
        Assert.Equal(["N1", "T10", "T9", "broken"], await report.TextsAsync(Names));
        await page.ClickAsync("#samples th:nth-child(1) button");
        await page.TypeAsync("#samples input", "t");
        Assert.Equal(["T9", "T10"], await report.TextsAsync(Names));

        // The heat map follows the table.
        await report.UntilAsync("document.querySelectorAll('#heat-map .ytick').length === 2");
        var (x, y) = await report.PlaceAsync("heat-map", 0.8, 0.75);
        await page.Mouse.MoveAsync(x, y);
        Assert.Matches(@"T10\n.*\nlog₂ ratio (0\.9|1)", await report.TextAsync("#heat-map + .tip"));
        await page.Mouse.ClickAsync(x, y);
        await report.UntilAsync("document.getElementById('genome')");
        await page.ClickAsync("#profiles tbody a");
        await report.UntilAsync("document.getElementById('profile')");
        Assert.Equal(["Neutral", "Gain"], await report.TextsAsync("#segments td:last-child"));

        await page.EvaluateExpressionAsync("location.hash = 'sample=broken&chromosome=1'");
        await report.UntilAsync("document.querySelector('.notice')?.textContent.startsWith('Failed. No usable points')");
        await page.EvaluateExpressionAsync("location.hash = 'sample=absent'");
        await report.UntilAsync("document.querySelector('[role=alert]')?.textContent.includes('no sample named')");
        report.AssertQuiet();
    }

    [SkippableFact]
    public async Task A_run_with_no_result_yet_has_a_first_page()
    {
        cohort.Describe(run => run with { Complete = false, Profiles = new ProfileCounts(7, 0, 0) });

        var report = await browser.OpenAsync(Build());

        Assert.Contains("0 of 7 profiles", await report.TextAsync(".notice"));
        report.AssertQuiet();
    }

    [SkippableFact]
    public async Task A_patients_page_stacks_its_samples_and_leads_to_their_alleles()
    {
        cohort.Commit(
        [
            AllelicProfiles.Of(new("first", "1"), 0.8, (300, 1, 1), (100, 2, 0)),
            AllelicProfiles.Of(new("first", "2"), 0.8, (100, 1, 1)),
            Profile("second", "1", draws.Steps(0.1, (300, 0), (100, -1))),
            Profile("stranger", "1", draws.Steps(0.1, (400, 0))),
        ]);
        cohort.Describe(run => run with { Patients = run.Samples.Take(2).ToDictionary(name => name, _ => Markup) });
        var report = await browser.OpenAsync(Build());

        await report.Page.ClickAsync("#samples a[href^='#patient']");
        await report.UntilAsync("document.getElementById('stacked-1')");
        Assert.Equal([Markup, "first", "second"], await report.TextsAsync("h1, h2"));
        Assert.Equal(["BAF"], await report.TextsAsync(".y2title"));
        await report.Page.ClickAsync("#chromosomes a");
        await report.UntilAsync("document.querySelector('.xtitle')?.textContent.includes('on chromosome 1')");

        // A depth beyond 1 is in the panel of alleles.
        var (x, y) = await report.PlaceAsync("stacked-0", 3.5, 1.3);
        await report.Page.Mouse.MoveAsync(x, y);
        Assert.Matches(@"LOH, minor fraction 0\.(09|10)", await report.TextAsync("#stacked-0 + .tip"));
        await report.Page.Mouse.ClickAsync(x, y);
        await report.UntilAsync("document.getElementById('profile')");
        Assert.Equal(["Balanced", "LOH"], await report.TextsAsync("#segments td:last-child"));
        Assert.Equal(200, (await report.TextsAsync("#profile .xy4 .trace:first-child .point")).Length);
        report.AssertQuiet();
    }

    [SkippableFact]
    public async Task A_corrected_sample_shows_what_was_done_to_it()
    {
        var correction = new CorrectionRecord
        {
            Steps = ["gc", "normal"],
            NoiseBefore = 0.4,
            Masked = 25,
            Normal = Markup,
            GcCurves = [new(Script, [0.3, 0.6], [0.2, -0.5]), new("target", [0.3, 0.6], [0, 0.1])],
        };
        cohort.Commit([Profile("s", "1", draws.Steps(0.1, (100, 0)))]);
        ResultWriter.Write(cohort.Root, new SampleRecord("s", 100, 1) { NoiseSd = 0.1, Correction = correction });

        var report = await browser.OpenAsync(Build(), "#sample=s");

        Assert.Equal(
            ["GC, matched normal", "0.400", "0.100", "25 (20.0%)", Markup], await report.TextsAsync("#correction dd"));
        Assert.Equal([Script, "target"], await report.TextsAsync("#gc-curve .legendtext"));
        Assert.Contains("beyond the normal's", await report.TextAsync("#correction .note"));
        report.AssertQuiet();
    }

    private static ProfileRecord Profile(string sample, string chromosome, double[] values)
    {
        long[] positions = [.. Enumerable.Range(1, values.Length).Select(i => i * 10_000L)];
        return StoredCohort.Profile(new ProfileKey(sample, chromosome), values, starts: positions, ends: positions);
    }

    private string Build() => SiteBuilder.Build(cohort.Open(), cohort["a report #1"], new CallSettings());
}
