namespace ClusterSegmentation.Reporting.Genome;

/// <summary>Chooses a vertical range that one wild point, or a code such as −1022 for a depth of zero, cannot flatten.</summary>
internal static class ValueRange
{
    /// <summary>How far beyond the core the axis goes, in lengths of the core, to hold every point on that side.</summary>
    public const double Reach = 1;

    /// <summary>How far it goes if some points must be left off that side anyway.</summary>
    public const double ShortReach = 0.25;

    private const double NoiseMargin = 3;
    private const double FocalShare = 0.002;

    // One or two amplified points are a segment, and are drawn at the edge like any wild point.
    private const int FewestPoints = 3;

    // A level that is 1/32 of the baseline, and far outside the noise, means no copy at all: how far down it lies says nothing.
    // A whole genome is read for its single-copy steps, so its axis ends sooner.
    private const double DeletionDepth = 5;
    private const double GenomeDeletionDepth = 2;
    private const double DeletionNoiseDepth = 20;

    /// <summary>The baseline and the levels of the segments in <paramref name="window"/>, with the noise around them.</summary>
    public static Interval Core(IReadOnlyList<DisplayScale> scales, Interval window)
    {
        var sd = DisplayScale.TypicalNoise(scales);
        var levels = scales
            .SelectMany(scale => scale.Profile.Segments.Where(s => window.Overlaps(s.Start, s.End)).Select(s => (Level: scale.Level(s.Mean), s.Points)))
            .ToList();
        var genome = scales.Any(scale => scale.Profile.Row.Key.Chromosome != scales[0].Profile.Row.Key.Chromosome);
        var deep = scales[0].Linear ? double.NegativeInfinity : -Math.Max(genome ? GenomeDeletionDepth : DeletionDepth, DeletionNoiseDepth * sd);
        var deepIsRare = (genome ? 20 : 4) * levels.Where(l => l.Level < deep).Sum(l => (long)l.Points) < levels.Sum(l => (long)l.Points);
        var fewest = levels.Exists(l => l.Points >= FewestPoints) ? FewestPoints : 1;
        var range = levels
            .Where(l => l.Points >= fewest)
            .Where(l => double.IsFinite(l.Level) && !(deepIsRare && l.Level < deep))
            .Aggregate(new Interval(scales[0].Neutral, scales[0].Neutral), (wide, l) => wide.Including(l.Level));

        // Constant values have next to no noise, and an axis needs some length.
        var margin = range.Length + sd > 1e-6 * Math.Abs(scales[0].Profile.Baseline) ? NoiseMargin * sd : 1;
        return new Interval(scales[0].Linear && range.Low >= 0 ? Math.Max(0, range.Low - margin) : range.Low - margin, range.High + margin);
    }

    /// <summary>
    /// For a low panel, which one amplicon would flatten: the levels of all but the highest and lowest few points.
    /// </summary>
    public static Interval Broad(IReadOnlyList<DisplayScale> scales)
    {
        var levels = scales
            .SelectMany(scale => scale.Profile.Segments.Select(s => (Level: scale.Level(s.Mean), s.Points)))
            .OrderBy(segment => segment.Level)
            .ToList();
        double End(IEnumerable<(double Level, int Points)> inward)
        {
            var spare = FocalShare * levels.Sum(segment => (long)segment.Points);
            return inward.First(segment => (spare -= segment.Points) < 0).Level;
        }

        var range = new Interval(End(levels), End(Enumerable.Reverse(levels))).Including(scales[0].Neutral);
        var (margin, core) = (NoiseMargin * DisplayScale.TypicalNoise(scales), Core(scales, Interval.All));
        var broad = new Interval(Math.Max(core.Low, range.Low - margin), Math.Min(core.High, range.High + margin));
        return (broad.Length > 1e-3 * core.Length ? broad : core).Padded(0.1);
    }

    /// <summary>The core, widened to the furthest values within reach.</summary>
    public static Interval Fit(Interval core, IEnumerable<double> values)
    {
        var (all, near, far, close) = (core, core, core.Padded(Reach), core.Padded(ShortReach));
        foreach (var value in values)
        {
            all = all.Including(value);
            near = close.Contains(value) ? near.Including(value) : near;
        }

        return new Interval(far.Contains(all.Low) ? all.Low : near.Low, far.Contains(all.High) ? all.High : near.High).Padded(0.05);
    }
}
