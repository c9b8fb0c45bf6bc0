using System.CommandLine;
using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class ExportCommand : ICliCommand
{
    private const string Calls = "calls";
    private const string Recurrence = "recurrent_breakpoints";
    private const string Genes = "genes";

    private static readonly string[] Tables =
        [.. ResultTables.All.Concat(CallTables.All).Select(t => t.Name), Calls, Genes, Recurrence];

    private readonly Argument<string> results = new("DIR") { Description = "A result folder, finished or not." };
    private readonly Option<string> format = new Option<string>("--format") { Description = "seg, cbioportal, bed, bedgraph, vcf or tsv.", HelpName = "F", Required = true }
        .AcceptOnlyFromAmong("seg", "cbioportal", "bed", "bedgraph", "vcf", "tsv");

    private readonly Option<string> table = new Option<string>("--table") { Description = $"For tsv: {string.Join(", ", Tables)}. [default: segments]", HelpName = "T" }
        .AcceptOnlyFromAmong(Tables);

    private readonly Option<string> output = new("--out") { Description = "The file to write. [default: standard output]", HelpName = "PATH" };
    private readonly SampleOption samples = new();
    private readonly Option<string> track = new Option<string>("--track")
    {
        Description = "For bedgraph: change-probability (the default), posterior-mean or minor-fraction.",
        HelpName = "VALUE",
    }.AcceptOnlyFromAmong("change-probability", "posterior-mean", "minor-fraction");

    private readonly Option<string> genome = new("--genome")
    {
        Description = "A FASTA, .fai or sizes file, to whose lengths the rows are clipped. Not for a stored table.",
        HelpName = "FILE",
    };

    private readonly Option<string> vcfVersion = new Option<string>("--vcf-version")
    {
        Description = "For vcf: 4.4, or 4.2 for GATK. [default: 4.4]",
        HelpName = "V",
    }.AcceptOnlyFromAmong("4.2", "4.4");

    private readonly GenesOption genes =
        new($"A BED, GTF or GFF3, for the table {Genes}. With cbioportal it gives the gene-by-sample matrix.");

    private readonly CallOptions calls = new();
    private readonly Option<long?> window = new("--window") { Description = $"For {Recurrence}, the width of a window. [default: {RecurrentBreakpoints.DefaultWindow}, less for a small genome]", HelpName = "BASES" };
    private readonly Option<int?> top = new("--top") { Description = $"For {Recurrence}, only the windows with the most expected changes.", HelpName = "N" };

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg export results --format seg --out cohort.seg",
        "clusterseg export results --format vcf --threshold 0.3 | bgzip > calls.vcf.gz",
        "clusterseg export results --format bedgraph --sample tumour01 --track posterior-mean",
        "clusterseg export results --format tsv --table change_points",
        "clusterseg export results --format tsv --table genes --genes genes.bed",
        "clusterseg export results --format cbioportal --genes genes.gtf.gz --out data_cna.txt",
        $"clusterseg export results --format tsv --table {Recurrence} --top 20",
    ];

    public Command Build()
    {
        var command = new Command("export", "Write results for other tools.") { results, format, output, samples };
        Option[] particular =
        [
            table, track, calls.Threshold, calls.LossThreshold, calls.Baseline, window, top, genome, vcfVersion, genes,
        ];
        Array.ForEach(particular, command.Add);
        command.SetAction(parsed =>
        {
            var (export, takes) = Choose(parsed);
            if (particular.Except(takes).FirstOrDefault(option => parsed.GetResult(option) is not null) is { } unused)
            {
                throw new UserErrorException($"{unused.Name} has no effect on this export. Leave it out, or see clusterseg export --help for those that take it.");
            }

            var settings = calls.Read(parsed);
            var folder = ResultFolder.Open(parsed.GetRequiredValue(results));
            var chosen = samples.Read(parsed, folder);
            var lengths = parsed.GetValue(genome) is { } path
                ? ChromosomeLengths.Read(path)
                : ChromosomeLengths.OfRun(folder.Run);
            var guard = new OutputGuard(folder.Run, parsed.GetValue(genes), parsed.GetValue(genome));
            ExportTarget.Write(parsed.GetValue(output), guard, writer =>
            {
                var job = new ExportJob(folder, writer, Warn) { Samples = chosen, Calls = settings, Genome = lengths };
                export(job);

                // A baseline is what every log2 ratio is stated against.
                if (takes.Contains(calls.Baseline))
                {
                    job.StateAssumptions();
                }
            });
            WarnOfGaps(folder, chosen);
            return ExitCode.Done;
        });
        return command;
    }

    private static void Warn(string sentence) => Console.Error.WriteLine($"warning: {sentence}");

    private static void WarnOfGaps(ResultFolder folder, IReadOnlyList<string> chosen)
    {
        if (!folder.Complete)
        {
            Warn($"The run is not finished. This export has its {folder.Profiles.Count:N0} profiles so far, and baselines may still move.");
        }

        if (chosen.SelectMany(folder.ProfilesOf).Count(p => p.Failed) is > 0 and var failed)
        {
            Warn($"Failed profiles have no results: {failed:N0} here. The profiles table gives the reasons.");
        }

        if (folder.Run.FailedFiles.Count > 0)
        {
            Warn($"Input files that could not be read have no results: {folder.Run.FailedFiles.Count:N0} here. run.json names them.");
        }
    }

    /// <summary>The export that was asked for, and the options that it takes.</summary>
    private (Action<ExportJob> Export, Option[] Takes) Choose(ParseResult parsed) => (parsed.GetRequiredValue(format), parsed.GetValue(table) ?? ResultTables.Segments.Name) switch
    {
        ("seg", _) => (SegExport.Write, [calls.Baseline, genome]),
        ("cbioportal", _) when genes.Read(parsed) is { } file =>
            (job => GeneExport.WriteMatrix(job, file), [genes, calls.Threshold, calls.LossThreshold, calls.Baseline]),
        ("cbioportal", _) => (SegExport.WriteForPortal, [calls.Baseline, genome]),
        ("bed", _) => (BedExport.Write, [genome]),
        ("bedgraph", _) when parsed.GetValue(track) == "posterior-mean" =>
            (job => BedGraphExport.Write(job, BedGraphValue.PosteriorMean), [track, calls.Baseline, genome]),
        ("bedgraph", _) when parsed.GetValue(track) == "minor-fraction" =>
            (BedGraphExport.WriteMinorFractions, [track, genome]),
        ("bedgraph", _) => (job => BedGraphExport.Write(job, BedGraphValue.ChangeProbability), [track, genome]),
        ("vcf", _) => (
            job => VcfExport.Write(job, parsed.GetValue(vcfVersion) == "4.2" ? VcfVersion.V42 : VcfVersion.V44),
            [calls.Threshold, calls.LossThreshold, calls.Baseline, genome, vcfVersion]),
        (_, Genes) when genes.Require(parsed) is var file => (
            job => GeneExport.WriteTable(job, file),
            [table, genes, calls.Threshold, calls.LossThreshold, calls.Baseline]),
        var (_, name) when CallTables.All.FirstOrDefault(t => t.Name == name) is { } called =>
            (job => CallTableExport.Write(job, called), [table]),
        (_, Calls) => (TsvExport.WriteCalls, [table, calls.Threshold, calls.LossThreshold, calls.Baseline, genome]),
        (_, Recurrence) when parsed.GetValue(top) < 1 => throw new UserErrorException("--top must be at least 1."),
        (_, Recurrence) => (
            job => RecurrenceExport.Write(job, parsed.GetValue(window), parsed.GetValue(top)),
            [table, window, top, genome]),
        var (_, name) => (job => TsvExport.Write(job, ResultTables.All.Single(t => t.Name == name)), [table]),
    };
}
