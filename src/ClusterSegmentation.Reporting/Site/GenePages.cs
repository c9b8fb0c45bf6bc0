using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Genes;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using static ClusterSegmentation.Reporting.Site.DataScript;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// Writes what the gene search needs. A file holds all samples at a block of neighbouring genes, and a sample's entry
/// is repeated only where it changes, so the size follows the segments and not the genes.
/// </summary>
internal sealed class GenePages(ResultFolder folder, GeneFile file, Action<string> warn)
{
    private const int Block = 1000;

    private readonly GeneCaller caller = new(folder, file, warn);

    public string InputPath => file.Path;

    /// <summary>Follows the cohort's own data.</summary>
    public void Write(SiteFolder site, CallSettings settings)
    {
        var names = folder.Profiles.DistinctBy(profile => caller.KeyOf(profile.Key))
            .ToDictionary(profile => caller.KeyOf(profile.Key), profile => folder.Cohort.Of(profile.Key));
        var genes = file.Genes
            .Select((gene, number) => new
            {
                number,
                gene.Name,
                Chromosome = names.GetValueOrDefault(ChromosomeNames.Key(gene.Chromosome), gene.Chromosome),
                gene.Start,
                gene.End,
            })
            .OrderBy(gene => gene.Chromosome, StringComparer.Ordinal)
            .ThenBy(gene => gene.Start)
            .ToList();
        var rows = genes.Select(gene => new object[] { gene.Name, gene.Chromosome, gene.Start, gene.End });
        Append(site.DataFile("cohort"), "extendCohort", new { Genes = rows, GeneBlock = Block });
        foreach (var (_, calls) in caller.Call(settings, folder.Samples))
        {
            foreach (var (number, block) in genes.Chunk(Block).Index())
            {
                var entries = Array.ConvertAll(block, gene => EntryOf(calls[gene.number]));
                var changes = Enumerable.Range(0, block.Length).Where(i => i == 0 || entries[i] != entries[i - 1]);
                Append(site.DataFile($"genes-{number}"), "geneBlock", changes.Select(i => Cells(i, entries[i])));
            }
        }
    }

    private static Entry? EntryOf(GeneCall? gene) =>
        gene is null ? null : new Entry(gene.Call, gene.Level, gene.Copies, Math.Round(gene.Break, 2));

    // An array, in the order that genes.js names.
    private static object?[] Cells(int first, Entry? entry) => entry is null ? [first] :
    [
        first,
        Round(entry.Call.LogRatio, 3),
        entry.Level,
        entry.Break,
        entry.Copies.Number?.Total,
        entry.Copies.Number?.Minor,
        Round(entry.Copies.Number?.Probability, 4),
        entry.Copies.Number?.IsSubclonal,
        entry.Copies.Loh,
    ];

    private sealed record Entry(SegmentCall Call, int Level, Formats.Calls.CopyNumberRow Copies, double Break);
}
