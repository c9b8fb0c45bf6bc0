using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Genes;

/// <summary>Reads each sample's results off at a list of genes.</summary>
internal sealed class GeneCaller
{
    // Without copy numbers, these log2 ratios stand in: under half a copy, and over four, in a pure diploid tumour.
    private const double DeepBelow = -2;
    private const double AmplifiedAbove = 1.1;

    private readonly ResultFolder folder;
    private readonly IReadOnlyList<Gene> genes;
    private readonly ILookup<string, int> onChromosome;
    private readonly StoredCalls? stored;

    /// <exception cref="UserErrorException">No gene is on a chromosome of the results.</exception>
    public GeneCaller(ResultFolder folder, GeneFile file, Action<string> warn)
    {
        this.folder = folder;
        genes = file.Genes;
        stored = StoredCalls.Find(folder);
        onChromosome = Enumerable.Range(0, genes.Count).ToLookup(i => ChromosomeNames.Key(genes[i].Chromosome));

        var known = folder.Profiles.Select(profile => KeyOf(profile.Key)).ToHashSet();
        var elsewhere = onChromosome.Where(those => !known.Contains(those.Key)).ToList();
        var names = MessageText.List(elsewhere.Select(those => genes[those.First()].Chromosome));
        if (elsewhere.Count == onChromosome.Count && known.Count > 0)
        {
            throw new UserErrorException(
                $"{file.Path} has genes on {names}, and the results are on {MessageText.List(folder.Chromosomes)}. "
                + "Give the genes of the assembly that the data were made with.");
        }

        if (elsewhere.Count > 0)
        {
            var count = MessageText.Count(elsewhere.Sum(those => those.Count()), "gene");
            warn($"The results have nothing on {names}, where {file.Path} has {count}.");
        }

        if (stored is null)
        {
            warn("Genes are called by their log2 ratio alone. "
                + $"For copy numbers, first run: clusterseg call {folder.Path}");
        }
    }

    public string KeyOf(ProfileKey profile) => ChromosomeNames.Key(profile.Chromosome) is var key
        && !onChromosome.Contains(key) && folder.Cohort.LetterOf(profile) is { } letter ? letter : key;

    /// <summary>For each sample, a call for each gene, which is null where the sample has no segments.</summary>
    /// <param name="settings">The thresholds.</param>
    /// <param name="samples">Some of the folder's.</param>
    /// <param name="readsPoints">False is much quicker, and spreads each break over its interval.</param>
    public IEnumerable<(string Sample, GeneCall?[] Calls)> Call(
        CallSettings settings, IReadOnlyList<string> samples, bool readsPoints = true)
    {
        bool IsWanted(ProfileRow row) => onChromosome.Contains(KeyOf(row.Key));
        var wanted = folder.Finished(samples).Where(IsWanted).ToList();
        IEnumerator<StoredRows> Read(TableSchema table, string[] columns) => (readsPoints
            ? folder.Read(table.Name, wanted, columns)
            : wanted.Select(row => new StoredRows(row.Key, [], 0, 0))).GetEnumerator();

        using var results = folder.ReadSamples(settings, samples).GetEnumerator();
        using var points = Read(ResultTables.Posteriors, BreakMap.PointColumns);
        using var locations = Read(ResultTables.ChangePointPosteriors, BreakMap.LocationColumns);
        foreach (var sample in samples)
        {
            var profiles = folder.Finished([sample]).Count > 0 && results.MoveNext() ? results.Current.Profiles : [];
            var called = stored is null ? null : new CalledSample(stored.Of(sample));
            var parts = new List<Part>();
            foreach (var profile in profiles.Where(p => IsWanted(p.Row) && points.MoveNext() && locations.MoveNext()))
            {
                parts.Add(new Part(profile, new BreakMap(profile, points.Current, locations.Current), called));
            }

            var calls = new GeneCall?[genes.Count];
            foreach (var chromosome in parts.GroupBy(part => KeyOf(part.Profile.Row.Key)))
            {
                foreach (var gene in onChromosome[chromosome.Key])
                {
                    calls[gene] = Call(genes[gene], chromosome);
                }
            }

            yield return (sample, calls);
        }
    }

    private static GeneCall? Call(Gene gene, IEnumerable<Part> parts)
    {
        var near = parts.SelectMany(part => part.Near(gene)).ToList();
        if (near.Count == 0)
        {
            return null;
        }

        var main = near.MaxBy(piece => piece.Overlap);
        var inside = near.Where(piece => piece.Overlap > 0).ToList();
        var totals = inside.DefaultIfEmpty(main).Select(piece => piece.Copies.Number?.Total).ToList();
        var maps = near.Select(piece => piece.Part.Breaks).Distinct().ToList();
        return new GeneCall(
            main.Call,
            main.Copies,
            LohOf(main),
            LevelOf(main),
            inside.Count,
            maps.Select(map => map.PointsIn(gene.Start, gene.End)).Aggregate((one, other) => one + other),
            totals.Min() is { } least ? (least, totals.Max()!.Value) : null,
            1 - maps.Aggregate(1.0, (none, map) => none * (1 - map.BreakIn(gene.Start, gene.End))));
    }

    private static bool? LohOf(Piece piece) => piece.Copies.Number is not null
        ? piece.Copies.Loh
        : piece.Part.Profile.Alleles(piece.Part.Profile.Segments[piece.Rank]) switch
        {
            AllelicState.Loh => true,
            AllelicState.Balanced => false,
            _ => null,
        };

    /// <summary>An amplification has over twice the usual copies: from 5, or 9 in a doubled genome.</summary>
    private static int LevelOf(Piece piece) => (piece.Call.Kind, piece.Copies.Number) switch
    {
        (CallKind.Gain, { } number) => number.Total > piece.Part.Called!.Usual * piece.Copies.NormalCopies ? 2 : 1,
        (CallKind.Loss, { } number) => number.Total == 0 ? -2 : -1,
        (CallKind.Gain, null) => piece.Call.LogRatio > AmplifiedAbove ? 2 : 1,
        (CallKind.Loss, null) => piece.Call.LogRatio < DeepBelow ? -2 : -1,
        _ => 0,
    };

    /// <summary>A segment, and the bases that it shares with a gene, or minus those between them.</summary>
    private readonly record struct Piece(Part Part, int Rank, long Overlap)
    {
        public SegmentCall Call => Part.CallAt(Rank);

        public CopyNumberRow Copies => Part.Called?.At(Part.Profile, Rank) ?? default;
    }

    private sealed record Part(ProfileSegments Profile, BreakMap Breaks, CalledSample? Called)
    {
        private readonly SegmentCall?[] calls = new SegmentCall?[Profile.Segments.Length];
        private readonly long[] starts = Array.ConvertAll(Profile.Segments, segment => segment.Start);

        public SegmentCall CallAt(int rank) =>
            calls[rank] ??= Called?.Call(Profile, rank) ?? Profile.Call(Profile.Segments[rank]);

        /// <summary>The segments that overlap a gene, and their neighbours. None if it is out of reach.</summary>
        public IEnumerable<Piece> Near(Gene gene)
        {
            var segments = Profile.Segments;
            if (gene.End < segments[0].Start || gene.Start > segments[^1].End)
            {
                yield break;
            }

            var found = Array.BinarySearch(starts, gene.Start);
            for (var rank = Math.Max(0, (found < 0 ? ~found : found) - 1); rank < segments.Length; rank++)
            {
                var (start, end) = (segments[rank].Start, segments[rank].End);
                yield return new Piece(this, rank, Math.Min(end, gene.End) - Math.Max(start, gene.Start) + 1);
                if (start > gene.End)
                {
                    break;
                }
            }
        }
    }
}
