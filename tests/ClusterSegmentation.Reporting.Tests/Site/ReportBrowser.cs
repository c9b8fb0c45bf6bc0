using System.Collections.Concurrent;
using PuppeteerSharp;

namespace ClusterSegmentation.Reporting.Tests.Site;

/// <summary>One headless Chromium for a class of tests.</summary>
public sealed class ReportBrowser : IAsyncLifetime
{
    private IBrowser? browser;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }
    }

    /// <summary>Opens a report from disk.</summary>
    internal async Task<ReportPage> OpenAsync(string path, string address = "")
    {
        browser ??= await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Needs.Program("chromium"),
            Timeout = ReportPage.Patience,
            DefaultViewport = new ViewPortOptions { Width = 1280, Height = 900 },
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",

                // Chromium will not start as root with its sandbox.
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            ],
        });
        var page = new ReportPage(await browser.NewPageAsync());
        await page.Page.GoToAsync(new Uri(path).AbsoluteUri + address);
        await page.UntilAsync("document.querySelector('h1, [role=alert]')");
        return page;
    }
}

/// <summary>A page that remembers its errors and requests.</summary>
internal sealed class ReportPage
{
    public const int Patience = 120_000;

    private readonly ConcurrentQueue<string> faults = [];
    private readonly ConcurrentQueue<string> requests = [];

    public ReportPage(IPage page)
    {
        Page = page;
        page.DefaultTimeout = Patience;
        page.Console += (_, e) => faults.Enqueue(e.Message.Type is ConsoleType.Error or ConsoleType.Warning ? e.Message.Text : "");
        page.PageError += (_, e) => faults.Enqueue(e.Message);
        page.Dialog += (_, e) => faults.Enqueue($"A dialog opened: {e.Dialog.Message}");
        page.Request += (_, e) => requests.Enqueue(e.Request.Url);
    }

    public IPage Page { get; }

    /// <summary>Waits until the view is drawn and a JavaScript condition holds.</summary>
    public Task UntilAsync(string condition) =>
        Page.WaitForExpressionAsync($"document.getElementById('view').ariaBusy === 'false' && Boolean({condition})", new WaitForFunctionOptions { PollingInterval = 50 });

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(node => node.textContent)", selector);

    public async Task<string> TextAsync(string selector) => string.Join('\n', await TextsAsync(selector));

    /// <summary>The place on the screen of a horizontal axis value, at a share of the way down a chart's first panel.</summary>
    public async Task<(decimal X, decimal Y)> PlaceAsync(string chart, double x, double depth)
    {
        var place = await Page.EvaluateFunctionAsync<double[]>(
            """
            (id, x, depth) => {
              const chart = document.getElementById(id);
              chart.scrollIntoView({ block: "nearest" });
              const [frame, [left, right]] = [Charts.frame(chart), chart.layout.xaxis.range];
              return [frame.left + (x - left) / (right - left) * frame.width, frame.top + depth * frame.height];
            }
            """,
            chart, x, depth);
        return ((decimal)place[0], (decimal)place[1]);
    }

    /// <summary>The page made no error and asked for nothing but its own files.</summary>
    public void AssertQuiet()
    {
        Assert.Equal("", string.Concat(faults));
        Assert.Contains(requests, url => url.EndsWith("/cohort.js", StringComparison.Ordinal));
        Assert.All(requests, url => Assert.Matches("^(file|data):", url));
    }
}
