namespace ClusterSegmentation.Formats.Simulation;

/// <summary>Copies gained or lost over the points from <paramref name="From"/> up to, but not including, <paramref name="To"/>, counted from 0.</summary>
internal readonly record struct CopyEvent(int From, int To, int Copies)
{
    /// <summary>Which of the two homologs gains or loses the copies.</summary>
    public bool IsOnSecond { get; init; }

    /// <summary>Whether one homolog replaces the other, which is copy-neutral LOH.</summary>
    public bool IsCopyNeutral => Copies == 0;

    /// <summary>The copies of the rarer homolog where these events leave <paramref name="total"/> in all.</summary>
    public static int MinorCopies(List<CopyEvent> events, int total)
    {
        // A homozygous deletion takes one copy of each.
        var second = Math.Clamp(1 + events.Sum(e => e.Copies == -2 ? -1 : e.IsOnSecond ? e.Copies : 0), 0, total);
        return events.Exists(e => e.IsCopyNeutral) ? 0 : Math.Min(second, total - second);
    }

    /// <summary>Draws copy-neutral LOH. As after mitotic recombination, it runs to an end of the chromosome.</summary>
    public static CopyEvent DrawCopyNeutral(Random random, int points)
    {
        var length = Math.Max(1, (int)(points * (0.15 + (0.45 * random.NextDouble()))));
        return random.NextDouble() switch
        {
            < 0.2 => new CopyEvent(0, points, 0),
            < 0.6 => new CopyEvent(0, length, 0),
            _ => new CopyEvent(points - length, points, 0),
        };
    }

    /// <summary>Draws an event on a chromosome. It may cover all of it only if <paramref name="whole"/> is set.</summary>
    public static CopyEvent Draw(Random random, int points, bool whole)
    {
        int Share(double low, double high) => Math.Max(1, (int)(points * (low + ((high - low) * random.NextDouble()))));

        CopyEvent Inside(int length, int copies)
        {
            var from = Math.Min(Share(0.05, 0.95 - ((double)length / points)), points - length);
            return new CopyEvent(from, from + length, copies);
        }

        var one = random.NextDouble() < 0.5 ? 1 : -1;
        return random.NextDouble() switch
        {
            < 0.15 when whole => new CopyEvent(0, points, one),
            < 0.35 => new CopyEvent(0, Share(0.15, 0.6), one),
            < 0.55 => new CopyEvent(points - Share(0.15, 0.6), points, one),
            < 0.8 => Inside(Share(0.08, 0.35), one),

            // Focal events are amplicons or homozygous deletions.
            _ => Inside(Share(0.01, 0.04), one > 0 ? random.Next(2, 7) : -2),
        };
    }
}
