using System.CommandLine;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Site;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class ReportCommand : ICliCommand
{
    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a run, finished or not." };
    private readonly Option<string?> output =
        new("--out") { Description = "The folder for the report. [default: DIR/report]", HelpName = "FOLDER" };
    private readonly Option<long?> window = new("--window") { Description = "The width of the windows of recurrent breakpoints. [default: 1000000, less for a small genome]", HelpName = "BASES" };
    private readonly GenesOption genes = new("A BED, GTF or GFF3 whose genes the report can then find by name.");
    private readonly CallOptions calls = new();

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg report results",
        "clusterseg report results --genes genes.gtf.gz",
        "clusterseg report results --out site --threshold 0.15 --window 500000",
    ];

    public Command Build()
    {
        var command = new Command("report", "Write a site that shows the cohort, each sample and each change-point. It opens from disk.")
        {
            directory, output, window, genes, calls.Threshold, calls.LossThreshold, calls.Baseline,
        };
        command.SetAction(parsed =>
        {
            var settings = calls.Read(parsed);
            var folder = ResultFolder.Open(parsed.GetRequiredValue(directory));
            var target = parsed.GetValue(output) is { Length: > 0 } given ? given : Path.Combine(folder.Path, "report");
            var search = genes.Read(parsed) is { } file
                ? new GenePages(folder, file, warning => Console.Error.WriteLine($"warning: {warning}"))
                : null;
            var page = SiteBuilder.Build(folder, target, settings, parsed.GetValue(window), search);
            if (!folder.Complete)
            {
                Console.Error.WriteLine(
                    $"warning: The run is unfinished. The report shows the {folder.Profiles.Count:N0} profiles that it "
                    + "has so far.");
            }

            if (folder.Run.MixWarning is { } warning)
            {
                Console.Error.WriteLine($"warning: {warning}");
            }

            Console.Error.WriteLine("Open this page in a browser:");
            Console.WriteLine(page);
            return ExitCode.Done;
        });
        return command;
    }
}
