using System.CommandLine;
using System.Globalization;
using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using ClusterSegmentation.Reporting.Plots;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class PlotCommand : ICliCommand
{
    private const int LeastDpi = 50, MostDpi = 600;

    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a run, finished or not." };
    private readonly Option<string?> sample = new("--sample") { Description = "The sample. It may be left out if the run has only one.", HelpName = "NAME" };
    private readonly Option<string?> patient = new("--patient")
    {
        Description = "Stack the samples of this patient of the run's sample sheet, instead of --sample.",
        HelpName = "NAME",
    };

    private readonly Option<string?> chromosome = new("--chromosome") { Description = "The chromosome. [default: the whole genome]", HelpName = "NAME" };
    private readonly Option<string?> region = new("--region") { Description = "Draw only these bases, instead of --chromosome.", HelpName = "CHR:START-END" };
    private readonly Option<string?> output = new("--out") { Description = "A file that ends in .svg or .png. [default: SVG on standard output]", HelpName = "FILE" };
    private readonly Option<int> dpi = new("--dpi") { Description = "The resolution of a PNG, which is 180 mm wide.", HelpName = "N", DefaultValueFactory = _ => 300 };
    private readonly Option<string?> yRange = new("--y-range") { Description = "The ends of the vertical axis, such as --y-range=-2,2. [default: fitted]", HelpName = "LOW,HIGH" };
    private readonly Option<string?> yLabel = new("--y-label") { Description = "The title of the vertical axis.", HelpName = "TEXT" };
    private readonly Option<string?> title = new("--title") { Description = "The heading; an empty one leaves it out. [default: the sample and chromosome]", HelpName = "TEXT" };
    private readonly Option<bool> copyNumbers = new("--copy-numbers")
    {
        Description = "After call: draw the total and minor copy numbers, and the landscape of purity and ploidy.",
    };

    private readonly CallOptions calls = new();

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg plot results --sample tumour01 --chromosome chr8 --out chr8.svg",
        "clusterseg plot results --sample tumour01 --out genome.png",
        "clusterseg plot results --sample tumour01 --copy-numbers --out copies.svg",
        "clusterseg plot results --sample tumour01 --region chr8:120,000,000-135,000,000 --out myc.svg",
        "clusterseg plot results --patient patient01 --out biopsies.png",
    ];

    public Command Build()
    {
        var command = new Command("plot", "Draw a chromosome with its posterior, or a sample's whole genome, as SVG or PNG.")
        {
            directory, sample, patient, chromosome, region, output, dpi, yRange, yLabel, title,
            calls.Threshold, calls.LossThreshold, calls.Baseline, copyNumbers,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetValue(output) is { } given and not "-" ? given : null;
            var png = path is not null && IsPng(path);
            if (parsed.GetValue(dpi) is < LeastDpi or > MostDpi)
            {
                throw new UserErrorException($"--dpi must be from {LeastDpi} to {MostDpi}. For finer detail, write an .svg file.");
            }

            var folder = ResultFolder.Open(parsed.GetRequiredValue(directory));
            var figure = Drawer(parsed)(
                folder, Request(parsed, folder), warning => Console.Error.WriteLine($"warning: {warning}"));
            Write(path, new OutputGuard(folder.Run), png ? figure.ToPng(parsed.GetValue(dpi)) : figure.ToSvgBytes());
            return ExitCode.Done;
        });
        return command;
    }

    private static bool IsPng(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        _ when Directory.Exists(path) => throw new UserErrorException($"--out {path} is a folder. Name a file that ends in .svg or .png."),
        ".PNG" => true,
        ".SVG" => false,
        _ => throw new UserErrorException($"--out {path} must end in .svg or .png."),
    };

    private static Interval ParseRange(string text)
    {
        var ends = text.Split(',').Select(end => double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN).ToList();
        return ends is [var low, var high] && low < high && double.IsFinite(high - low)
            ? new Interval(low, high)
            : throw new UserErrorException($"--y-range '{text}' is not two numbers with the lower first, such as --y-range=-2,2.");
    }

    private static void Write(string? path, OutputGuard guard, byte[] picture)
    {
        if (path is null)
        {
            using var standard = Console.OpenStandardOutput();
            standard.Write(picture);
            return;
        }

        try
        {
            using var file = new OutputFile(path, guard);
            file.Stream.Write(picture);
            file.Publish(durable: false);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write {path}: {e.Message} Give another --out.", e);
        }
    }

    private Func<ResultFolder, PlotRequest, Action<string>, Figure> Drawer(ParseResult parsed)
    {
        Option[] ofLogRatios = [patient, chromosome, region, calls.Threshold, calls.LossThreshold, calls.Baseline];
        return !parsed.GetValue(copyNumbers) ? Plotter.Draw
            : Array.Find(ofLogRatios, option => parsed.GetResult(option) is not null) is { } unused
                ? throw new UserErrorException($"{unused.Name} has no effect with --copy-numbers. Leave it out.")
            : CopyNumberFigure.Draw;
    }

    private PlotRequest Request(ParseResult parsed, ResultFolder folder)
    {
        if (parsed.GetValue(sample) is not null && parsed.GetValue(patient) is not null)
        {
            throw new UserErrorException("--patient draws all of a patient's samples. Give it or --sample, not both.");
        }

        var name = parsed.GetValue(sample) ?? folder.Samples switch
        {
            _ when parsed.GetValue(patient) is { } stacked => folder.SamplesOfPatient(stacked)[0],
            [var only] when folder.Run.Samples.Count <= 1 => only,
            [var first, ..] => throw new UserErrorException($"{folder.Path} has several samples. Choose one, such as --sample '{first}'."),
            _ => throw new UserErrorException($"{folder.Path} has no results yet. Wait for the run, or repeat its command to resume it."),
        };
        var bases = parsed.GetValue(region) is { } text ? Region.Parse(text, folder) : null;
        if (bases is not null && parsed.GetValue(chromosome) is { } named && folder.Chromosome(named) != bases.Chromosome)
        {
            throw new UserErrorException($"--region is on {bases.Chromosome}, but --chromosome is {named}. Give only one of them.");
        }

        return new PlotRequest(name)
        {
            Patient = parsed.GetValue(patient),
            Chromosome = bases?.Chromosome ?? parsed.GetValue(chromosome),
            Window = bases is { End: < long.MaxValue } ? new Interval(bases.Start, bases.End) : null,
            YRange = parsed.GetValue(yRange) is { } range ? ParseRange(range) : null,
            YLabel = parsed.GetValue(yLabel),
            Title = parsed.GetValue(title),
            Calls = calls.Read(parsed),
        };
    }
}
