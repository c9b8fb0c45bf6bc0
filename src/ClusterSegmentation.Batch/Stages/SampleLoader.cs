using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>
/// Brings together the rows of a task's samples and their normals, and makes their profiles and SNPs.
/// </summary>
internal sealed class SampleLoader
{
    private readonly Dictionary<(string, string), List<TrackPiece>> pieces = [];
    private readonly Dictionary<string, List<ProfileRecord>> assembled = [];
    private readonly Dictionary<string, Dictionary<string, SnpRows>> snps = [];
    private readonly bool usesAlleles;
    private readonly ProfileAssembler assembler;
    private readonly CancellationToken cancel;

    /// <summary>An excerpt may also hold the rows of other samples.</summary>
    public SampleLoader(PrepareOrder order, IReadOnlyList<Blob> attachments, StageContext context)
    {
        assembler = new ProfileAssembler(context.Settings, order.Paths);
        cancel = context.Cancel;
        usesAlleles = context.Settings.UsesAlleles;
        var wanted = order.Samples.SelectMany(s => new[] { s, s.Normal, s.Alleles, s.NormalAlleles });
        foreach (var sample in wanted.Where(sample => sample is not null))
        {
            foreach (var track in sample.Tracks.Where(track => track.Refusal == ""))
            {
                pieces.TryAdd((sample.Name, track.Chromosome), []);
            }
        }

        foreach (var excerpt in order.Excerpts)
        {
            foreach (var (group, slice) in new ExcerptReader(excerpt, attachments, context).Slices())
            {
                var piece = new TrackPiece(excerpt.Source, group, PointRows.Of(slice));
                pieces.GetValueOrDefault((slice.Sample, slice.Chromosome))?.Add(piece);
            }
        }

        foreach (var (source, group, set) in order.RowSets.SelectMany(series => RegroupStage.Read(attachments[series])))
        {
            foreach (var rows in set.Chromosomes)
            {
                pieces.GetValueOrDefault((set.Sample, rows.Chromosome))
                    ?.Add(new TrackPiece(source, group, PointRows.Unpack(rows.Packed.Span)));
            }
        }
    }

    /// <summary>A normal may be asked for by each of its tumours.</summary>
    public List<ProfileRecord> ProfilesOf(PrepareOrder.Types.Sample sample)
    {
        if (!assembled.TryGetValue(sample.Name, out var profiles))
        {
            assembled[sample.Name] = profiles = [];
            snps[sample.Name] = [];
            foreach (var track in sample.Tracks)
            {
                cancel.ThrowIfCancellationRequested();
                pieces.Remove((sample.Name, track.Chromosome), out var rows);
                profiles.AddRange(assembler.Assemble(sample.Name, track, rows ?? []));
                if (usesAlleles && SnpRows.Of(rows ?? []) is { } found)
                {
                    snps[sample.Name].TryAdd(ChromosomeNames.Key(track.Chromosome), found);
                }
            }
        }

        return profiles;
    }

    /// <summary>By the key of each chromosome that has any.</summary>
    public Dictionary<string, SnpRows> SnpsOf(PrepareOrder.Types.Sample? sample)
    {
        if (sample is null)
        {
            return [];
        }

        ProfilesOf(sample);
        return snps[sample.Name];
    }
}
