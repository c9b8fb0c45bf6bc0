namespace ClusterSegmentation.Formats.Import;

/// <summary>Finds the bins of a track that writes neighbours of equal value as one row.</summary>
internal sealed class RunEvidence
{
    private const int FewestRows = 10;
    private const int MostWidths = 4096;

    /// <summary>Of the rows that reach to the next. That leaves out a chromosome's last, which is cut short.</summary>
    private readonly Dictionary<long, long> widths = [];
    private (int Chromosome, long Start, long End) last = (-1, 0, 0);
    private long rows;
    private long abutting;
    private long longest;
    private long longestZero;

    /// <summary>The stretches between two rows that have none.</summary>
    public long Gaps { get; private set; }

    /// <summary>Whether most rows reach to the next.</summary>
    public bool IsTiled => rows >= FewestRows && abutting * 2 >= rows;

    /// <summary>Takes coordinates as the file has them, in either base.</summary>
    public void Add(int chromosome, long start, long end, bool isZero)
    {
        rows++;
        longest = Math.Max(longest, end - start);
        longestZero = Math.Max(longestZero, isZero ? end - start : 0);
        if (chromosome == last.Chromosome && start > last.Start && start - last.End is 0 or 1)
        {
            abutting++;
            var width = start - last.Start;
            if (widths.Count < MostWidths || widths.ContainsKey(width))
            {
                widths[width] = widths.GetValueOrDefault(width) + 1;
            }
        }

        Gaps += chromosome == last.Chromosome && start > last.End + 1 ? 1 : 0;
        last = (chromosome, start, end);
    }

    /// <param name="zeroIsEmpty">Whether a value of 0 is a depth of 0.</param>
    public MergedRuns? Decide(bool zeroIsEmpty)
    {
        if (!IsTiled)
        {
            return null;
        }

        if (FindBin() is { } bin)
        {
            return longest > bin ? new MergedRuns(bin, OnlyZeros: false) : null;
        }

        // With no grid, a long row may be one wide bin. But a depth of 0 holds for every piece of it.
        var typical = MedianWidth();
        return zeroIsEmpty && longestZero > 2 * typical ? new MergedRuns(typical, OnlyZeros: true) : null;
    }

    /// <summary>The shortest usual width that divides nearly all. One base divides any, so it must prevail.</summary>
    private long? FindBin()
    {
        var total = widths.Values.Sum();
        foreach (var (width, count) in widths.OrderBy(pair => pair.Key))
        {
            if (count * (width == 1 ? 2 : 20) >= total
                && widths.Where(other => other.Key % width == 0).Sum(other => other.Value) * 10 >= total * 9)
            {
                return width;
            }
        }

        return null;
    }

    private long MedianWidth()
    {
        var left = widths.Values.Sum() / 2;
        foreach (var (width, count) in widths.OrderBy(pair => pair.Key))
        {
            left -= count;
            if (left < 0)
            {
                return width;
            }
        }

        return 1;
    }
}
