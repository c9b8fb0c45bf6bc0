using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Gives a corrected sample's profiles their SNPs, with those of its normal.</summary>
internal static class SnpPlacement
{
    public static LoadedSample Apply(
        LoadedSample sample, PrepareOrder.Types.Sample order, SampleLoader reader, RunSettings settings)
    {
        var tracks = new[] { order.Alleles, order.NormalAlleles }.SelectMany(rows => rows?.Tracks ?? []);
        if (tracks.FirstOrDefault(track => track.Refusal != "") is { } refused)
        {
            return sample.Failed(refused.Refusal);
        }

        var own = reader.SnpsOf(settings.AllelePaths.Count > 0 ? order.Alleles : order);
        if (own.Count == 0)
        {
            return sample;
        }

        var normal = reader.SnpsOf(order.NormalAlleles ?? order.Normal);
        var kindOf = ChromosomeKinds.Among([.. sample.Profiles.Select(profile => profile.Key.Chromosome)]);
        var isMale = sample.Correction.Sex == Sex.Male;
        var placed = (
            from profile in sample.Profiles
            where profile is { Error: null, PointCount: > 0 }
            group profile by profile.Key.Chromosome into parts
            let key = ChromosomeNames.Key(parts.Key)

            // One copy has no heterozygous SNP, and what passes for one is a fault of mapping.
            where key is not ("Y" or "MT") && !(isMale && kindOf(parts.Key) != ChromosomeKind.Autosome)
            from part in own.GetValueOrDefault(key)?.WithNormal(normal.GetValueOrDefault(key)).Place([.. parts]) ?? []
            select part).ToDictionary(part => part.Key);
        return sample with { Profiles = sample.Profiles.ConvertAll(each => placed.GetValueOrDefault(each.Key, each)) };
    }
}
