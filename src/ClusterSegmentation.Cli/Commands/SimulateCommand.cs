using System.CommandLine;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Simulation;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class SimulateCommand : ICliCommand
{
    private static readonly CopyNumberDesign Tumours = new();
    private static readonly PaperDesign Paper = new();
    private static readonly AlleleDesign Snps = new();

    private readonly Option<string> output = new("--out") { Description = "The folder for the shards. The truth goes to _truth inside it.", HelpName = "DIR", Required = true };
    private readonly Option<string> design = new Option<string>("--design") { Description = "Tumours, profiles with no change, or the paper's Poisson study.", DefaultValueFactory = _ => "copy-number" }
        .AcceptOnlyFromAmong("copy-number", "flat", "paper");

    private readonly Option<int> seed = new("--seed") { Description = "The same seed and options give the same cohort.", HelpName = "N", DefaultValueFactory = _ => 1 };
    private readonly Option<int?> samples = new("--samples") { Description = $"Samples; under paper, runs for each lambda. [default: {Tumours.Samples}; paper: {Paper.Runs}]", HelpName = "N" };
    private readonly Option<int?> points = new("--points") { Description = $"Points in each sample, over all its chromosomes. [default: {Tumours.Points}]", HelpName = "N" };
    private readonly Option<int?> chromosomes = new("--chromosomes") { Description = $"How many human chromosomes, from chr1 to chrY. [default: {Tumours.Chromosomes}]", HelpName = "N" };
    private readonly Option<double?> changes = new("--changes") { Description = $"Mean number of a sample's own gains and losses on a chromosome. [default: {Tumours.Changes}]", HelpName = "MEAN" };
    private readonly Option<double?> noise = new("--noise") { Description = $"Typical standard deviation of a log2 ratio. [default: {Tumours.Noise}]", HelpName = "SD" };
    private readonly Option<double?> outliers = new("--outliers") { Description = $"Share of points with four times the noise. [default: {Tumours.Outliers}]", HelpName = "SHARE" };
    private readonly Option<double?> depth = new("--depth") { Description = "Write read counts with this diploid mean, instead of log2 ratios.", HelpName = "COUNT" };
    private readonly Option<double> gcBias = new("--gc-bias")
    {
        Description = "With --depth, the typical loss of depth at 10% from the best GC. 1 is strong. [default: 0]",
        HelpName = "LOG2",
    };

    private readonly Option<int> normals = new("--normals")
    {
        Description = $"With --depth, also write this many normals to {Simulator.NormalsFolder}. [default: 0]",
        HelpName = "N",
    };

    private readonly Option<int?> biopsies = new("--biopsies")
    {
        Description = "Write this many samples of each tumour. --samples then counts the patients.",
        HelpName = "N",
    };

    private readonly Option<bool> alleles = new("--alleles")
    {
        Description = "Also write the reads of each allele at SNPs, in the tumour and its normal.",
    };

    private readonly Option<double?> alleleDepth = new("--allele-depth")
    {
        Description = $"With --alleles, the mean number of reads at a diploid SNP. [default: {Snps.Depth}]",
        HelpName = "COUNT",
    };

    private readonly Option<double?> snps = new("--snps")
    {
        Description = $"With --alleles, the share of points with a SNP. Half are heterozygous. [default: {Snps.Snps}]",
        HelpName = "SHARE",
    };

    private readonly Option<double[]> lambdas = new("--lambda") { Description = "Under paper, the step in the mean; may be repeated. [default: 0 to 10]", HelpName = "STEP" };

    public IReadOnlyList<string> Examples =>
    [
        "clusterseg simulate --out cohort --samples 100 --points 30000",
        "clusterseg simulate --out counts --depth 200 --seed 7",
        "clusterseg simulate --out raw --depth 200 --gc-bias 1 --normals 20 --chromosomes 24",
        "clusterseg simulate --out patients --samples 5 --biopsies 3 --alleles",
        "clusterseg simulate --out study --design paper",
    ];

    public Command Build()
    {
        var command = new Command("simulate", "Write a seeded cohort with its true segments.")
        {
            output, design, seed, samples, points, chromosomes, changes, noise, outliers, depth, gcBias, normals,
            biopsies, alleles, alleleDepth, snps, lambdas,
        };
        command.SetAction(async (parsed, _) =>
        {
            var folder = parsed.GetRequiredValue(output);
            var made = await Simulator.WriteAsync(Design(parsed), parsed.GetValue(seed), folder);
            Console.Error.WriteLine(
                $"Wrote {made.Profiles:N0} profiles and {made.Points:N0} points to {folder}. "
                + $"The truth is in {Path.Combine(folder, Simulator.TruthFolder)}.");
            return ExitCode.Done;
        });
        return command;
    }

    private ISimulationDesign Design(ParseResult parsed)
    {
        var name = parsed.GetValue(design);
        Option[] foreign = name switch
        {
            "paper" => [points, chromosomes, changes, noise, outliers, depth, gcBias, normals, biopsies, alleles],
            "flat" => [changes, lambdas],
            _ => [lambdas],
        };
        if (Array.Find(foreign, option => parsed.GetResult(option) is { Implicit: false }) is { } unused)
        {
            throw new UserErrorException($"{unused.Name} has no meaning under --design {name}. Leave it out or choose another design.");
        }

        if (!parsed.GetValue(alleles) && (parsed.GetValue(alleleDepth) ?? parsed.GetValue(snps)) is not null)
        {
            throw new UserErrorException("--allele-depth and --snps describe the alleles. Add --alleles.");
        }

        return name == "paper"
            ? new PaperDesign { Runs = parsed.GetValue(samples) ?? Paper.Runs, Lambdas = parsed.GetValue(lambdas) is { Length: > 0 } chosen ? chosen : Paper.Lambdas }
            : new CopyNumberDesign
            {
                Samples = parsed.GetValue(samples) ?? Tumours.Samples,
                Points = parsed.GetValue(points) ?? Tumours.Points,
                Chromosomes = parsed.GetValue(chromosomes) ?? Tumours.Chromosomes,
                Changes = name == "flat" ? 0 : parsed.GetValue(changes) ?? Tumours.Changes,
                Noise = parsed.GetValue(noise) ?? Tumours.Noise,
                Outliers = parsed.GetValue(outliers) ?? Tumours.Outliers,
                Depth = parsed.GetValue(depth),
                GcBias = parsed.GetValue(gcBias),
                Normals = parsed.GetValue(normals),
                Biopsies = parsed.GetValue(biopsies),
                Alleles = !parsed.GetValue(alleles) ? null : new AlleleDesign
                {
                    Depth = parsed.GetValue(alleleDepth) ?? Snps.Depth,
                    Snps = parsed.GetValue(snps) ?? Snps.Snps,
                },
            };
    }
}
