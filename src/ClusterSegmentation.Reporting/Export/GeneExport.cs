using ClusterSegmentation.Analysis.Genes;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Each sample's result at each gene, as a long table or as cBioPortal's matrix.</summary>
internal static class GeneExport
{
    private const sbyte Missing = sbyte.MinValue;

    private static readonly string[] Results =
    [
        "log2_ratio", "call", "call_probability", "total", "minor", "probability", "subclonal", "loh",
        "break_probability", "level", "total_min", "total_max", "n_segments", "n_points",
    ];

    public static void WriteTable(ExportJob job, GeneFile file)
    {
        var caller = new GeneCaller(job.Folder, file, job.Warn);
        if (!job.Folder.HasRows(ResultTables.Posteriors.Name))
        {
            job.Warn("The run stored no points (--posteriors none), so each break is spread evenly over its interval.");
        }

        var samples = job.SampleNames(SafeText.Name);
        var names = SafeText.Spellings("gene", file.Genes.Select(gene => gene.Name), SafeText.Name, job.Warn);
        var output = job.Output;
        output.Line(["sample", "gene", "chromosome", "start", "end", .. Results]);
        var places = file.Genes
            .Select(gene => $"{names[gene.Name]}\t{SafeText.Name(gene.Chromosome)}\t{gene.Start}\t{gene.End}")
            .ToList();
        foreach (var (sample, calls) in caller.Call(job.Calls, job.Samples))
        {
            foreach (var (place, call) in places.Zip(calls))
            {
                output.Line([samples[sample], place, .. call is null ? Results.Select(_ => "") : Cells(call)]);
            }
        }
    }

    /// <summary>The wide form of the portal's discrete copy-number data, which takes each symbol once.</summary>
    public static void WriteMatrix(ExportJob job, GeneFile file)
    {
        var columns = new GeneCaller(job.Folder, file, job.Warn).Call(job.Calls, job.Samples, readsPoints: false)
            .Select(sample => Array.ConvertAll(sample.Calls, call => (sbyte?)call?.Level ?? Missing))
            .ToList();
        var symbols = Enumerable.Range(0, file.Genes.Count).GroupBy(gene => file.Genes[gene].Name).ToList();
        if (symbols.FindAll(copies => copies.Count() > 1) is { Count: > 0 } repeated)
        {
            job.Warn("cBioPortal takes each gene once, so only the first place with results is kept of "
                + $"{MessageText.List(repeated.Select(copies => copies.Key))}.");
        }

        var samples = job.SampleNames(SafeText.PortalId);
        var names = SafeText.Spellings("gene", symbols.Select(copies => copies.Key), SafeText.Name, job.Warn);
        job.Output.Line(["Hugo_Symbol", .. job.Samples.Select(sample => samples[sample])]);
        foreach (var copies in symbols)
        {
            var gene = copies.FirstOrDefault(copy => columns.Exists(levels => levels[copy] != Missing), copies.First());
            job.Output.Line(
                [names[copies.Key], .. columns.Select(levels => levels[gene] == Missing ? "NA" : $"{levels[gene]}")]);
        }
    }

    private static string[] Cells(GeneCall gene)
    {
        static string Real(double? value) => value is { } number ? TabbedWriter.PlainText(number) : "";
        static string Flag(bool? value) => value switch { true => "true", false => "false", null => "" };

        var number = gene.Copies.Number;
        return
        [
            Real(gene.Call.LogRatio), gene.Call.Kind.ToString().ToLowerInvariant(), Real(gene.Call.Probability),
            $"{number?.Total}", $"{number?.Minor}", Real(number?.Probability), Flag(number?.IsSubclonal),
            Flag(gene.Loh), Real(gene.Break), $"{gene.Level}", $"{gene.Totals?.Least}", $"{gene.Totals?.Most}",
            $"{gene.Segments}", $"{gene.Points}",
        ];
    }
}
