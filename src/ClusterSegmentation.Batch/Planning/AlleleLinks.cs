using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Gives each sample its rows of <c>--alleles</c>, and those of its normal.</summary>
internal sealed class AlleleLinks
{
    /// <param name="samples">Those to be segmented.</param>
    /// <param name="rows">The rows of the allele files, by their marked names.</param>
    /// <param name="normalOf">The name of a sample's normal, which may have alleles and no points.</param>
    public AlleleLinks(IReadOnlyList<Sample> samples, Dictionary<string, Sample> rows, Func<string, string?> normalOf)
    {
        Sample? Find(string? name) => name is null ? null
            : rows.GetValueOrDefault(
                AlleleFiles.OwnRowsOf(name)) ?? rows.GetValueOrDefault(AlleleFiles.GermlineRowsOf(name));

        foreach (var sample in samples)
        {
            sample.Alleles = Find(sample.Name);
            var normal = Find(normalOf(sample.Name)) ?? rows.GetValueOrDefault(AlleleFiles.GermlineRowsOf(sample.Name));
            sample.NormalAlleles = sample.Alleles is null || normal == sample.Alleles ? null : normal;
        }

        List<string> without = [.. samples.Where(sample => sample.Alleles is null).Select(sample => sample.Name)];
        List<string> unused =
        [
            .. rows.Values
                .Except(samples.SelectMany(sample => new[] { sample.Alleles, sample.NormalAlleles }))
                .Select(sample => AlleleFiles.SampleOf(sample!.Name)!)
                .Distinct(),
        ];
        MatchesNone = without.Count == samples.Count;
        Mismatch = without.Count + unused.Count == 0 ? null : string.Join(' ', new[]
        {
            without.Count > 0 ? $"--alleles has no rows for {MessageText.List(without)}." : null,
            unused.Count > 0 ? $"The alleles of {MessageText.List(unused)} belong to no sample or normal." : null,
            "Names must match exactly, and --sample-sheet names the normals.",
        }.OfType<string>());
    }

    public bool MatchesNone { get; }

    /// <summary>Names whatever found no partner, or is null.</summary>
    public string? Mismatch { get; }
}
