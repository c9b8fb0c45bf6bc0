using System.CommandLine;
using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class CompareCommand : ICliCommand
{
    private readonly Argument<string> results = new("DIR") { Description = "A result folder." };
    private readonly Option<string> region = new("--region") { Description = "Where to look, in bases from 1, or a whole chromosome.", HelpName = "CHR:START-END", Required = true };
    private readonly SampleOption samples = new();
    private readonly Option<double> prior = new("--p0") { Description = "The prior probability of a common location.", HelpName = "P", DefaultValueFactory = _ => 0.5 };
    private readonly Option<bool> sharedProbes = new("--shared-probes") { Description = "Compare samples whose points differ, on the positions that they all have." };
    private readonly Option<bool> json = new("--json") { Description = "Write JSON, with the whole posterior of the shift." };

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg compare results --region chr8:120,000,000-135,000,000",
        "clusterseg compare results --region 17:30000000-45000000 --samples primary,relapse --json",
    ];

    public Command Build()
    {
        var command = new Command("compare", "Ask whether samples change at the same place in a region.") { results, region, samples, prior, sharedProbes, json };
        command.SetAction(parsed =>
        {
            var folder = ResultFolder.Open(parsed.GetRequiredValue(results));
            if (!folder.Complete)
            {
                Console.Error.WriteLine("warning: The run is not finished, so samples may be missing.");
            }

            var comparer = new ChangePointComparer(folder, Region.Parse(parsed.GetRequiredValue(region), folder))
            {
                PriorProbability = parsed.GetValue(prior),
                SharedProbes = parsed.GetValue(sharedProbes),
            };
            var comparison = comparer.Compare(samples.Read(parsed, folder));
            Console.WriteLine(parsed.GetValue(json) ? ComparisonText.AsJson(comparison) : string.Join(Environment.NewLine, ComparisonText.AsLines(comparison)));
            return ExitCode.Done;
        });
        return command;
    }
}
