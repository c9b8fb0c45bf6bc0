using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>A chromosome's bins among a sample's, from <paramref name="First"/> up to <paramref name="End"/>.</summary>
internal sealed record Stretch(string Chromosome, ChromosomeKind Kind, int First, int End)
{
    public Range Range => First..End;

    public int Count => End - First;
}

/// <summary>Where a sample's bins lie and what is known of them, chromosome after chromosome.</summary>
internal sealed record Bins(IReadOnlyList<Stretch> Stretches, long[] Starts, long[] Ends)
{
    public const int MostClasses = 16;

    /// <summary>Enough to measure a curve or a median. Larger samples are fitted on a share of their bins.</summary>
    public const int EnoughToFit = 40_000;

    private readonly ILookup<string, Stretch> byKey =
        Stretches.ToLookup(stretch => ChromosomeNames.Key(stretch.Chromosome));

    public int Count => Starts.Length;

    /// <summary>Each bin's place in <see cref="ClassNames"/>.</summary>
    public byte[] Classes { get; init; } = new byte[Starts.Length];

    /// <summary>Bins with no class have the empty name.</summary>
    public IReadOnlyList<string> ClassNames { get; init; } = [""];

    /// <summary>A fraction, negative in a gap and NaN where unknown. Null if there is none.</summary>
    public float[]? Gc { get; init; }

    /// <inheritdoc cref="Gc"/>
    public float[]? Mappability { get; init; }

    /// <summary>Whether any is over 5% wider than another. A chromosome's last is often cut short.</summary>
    public bool HasUnequalWidths()
    {
        double least = double.MaxValue, most = 0;
        foreach (var stretch in Stretches)
        {
            for (var bin = stretch.First; bin < stretch.End - 1; bin++)
            {
                least = Math.Min(least, Width(bin));
                most = Math.Max(most, Width(bin));
            }
        }

        return most > 1.05 * least;
    }

    public long Width(int bin) => Ends[bin] - Starts[bin] + 1;

    public IEnumerable<Stretch> On(ChromosomeKind kind) => Stretches.Where(stretch => stretch.Kind == kind);

    /// <summary>
    /// One of every few bins of these stretches, in order. The choice among the few moves on by the golden ratio, so
    /// that it cannot keep step with classes that alternate.
    /// </summary>
    public static int[] Spread(IEnumerable<Stretch> stretches, int most = EnoughToFit)
    {
        var stride = 1 + (stretches.Sum(stretch => stretch.Count) / (most + 1));
        var chosen = new List<int>();
        foreach (var stretch in stretches)
        {
            for (var first = stretch.First; first < stretch.End; first += stride)
            {
                var share = chosen.Count * 0.6180339887498949 % 1;
                chosen.Add(first + (int)(share * Math.Min(stride, stretch.End - first)));
            }
        }

        return [.. chosen];
    }

    /// <summary>For each bin, the other's bin at the same place, or -1.</summary>
    public int[] FindIn(Bins other)
    {
        var found = new int[Count];
        Array.Fill(found, -1);
        foreach (var stretch in Stretches)
        {
            if (other.Find(stretch.Chromosome) is { } theirs)
            {
                Pair(stretch, other, theirs, found);
            }
        }

        return found;
    }

    public Stretch? Find(string chromosome) =>
        byKey[ChromosomeNames.Key(chromosome)].OrderBy(stretch => stretch.Chromosome != chromosome).FirstOrDefault();

    private void Pair(Stretch ours, Bins other, Stretch theirs, int[] found)
    {
        var taken = new bool[theirs.Count];
        for (int bin = ours.First, from = theirs.First; bin < ours.End; bin++)
        {
            // Tools that count from 0 and from 1 put a bin a base apart. Neighbouring probes may be as near.
            var slack = Width(bin) > 10 ? 1 : 0;
            while (from < theirs.End && (other.Starts[from] < Starts[bin] - 1 || taken[from - theirs.First]))
            {
                from++;
            }

            for (var row = from; row < theirs.End && other.Starts[row] <= Starts[bin] + slack; row++)
            {
                var apart = Math.Max(Starts[bin] - other.Starts[row], Math.Abs(other.Ends[row] - Ends[bin]));
                if (apart <= slack && !taken[row - theirs.First])
                {
                    taken[row - theirs.First] = true;
                    found[bin] = row;
                    break;
                }
            }
        }
    }
}
