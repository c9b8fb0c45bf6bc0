using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>The heterozygous SNPs' B-allele fractions, with each segment's minor fraction and its mirror.</summary>
/// <param name="profiles">The profiles drawn.</param>
/// <param name="place">Turns a profile's position into one on the horizontal axis.</param>
/// <param name="window">The bases shown; null for all.</param>
internal sealed class AllelePanel(
    IReadOnlyList<ProfilePoints> profiles, Func<ProfilePoints, Func<double, double>> place, Interval? window)
{
    public static readonly Ruler Ruler = new(new Interval(-0.05, 1.05), "B-allele fraction")
    {
        Ticks = new[] { 0, 0.5, 1 }.ToDictionary(tick => tick, tick => Ruler.Label(tick)),
    };

    private static readonly OxyColor LohBand = Palette.Green.Faint(0.14);

    /// <summary>Whether there is anything to draw.</summary>
    public static bool IsNeeded(IEnumerable<ProfilePoints> profiles) =>
        profiles.Any(profile => Array.Exists(profile.Profile.Segments, segment => segment.Alleles is not null));

    /// <param name="level">The credibility, in words.</param>
    public static KeyEntry[] Key(string level) =>
    [
        new(Glyph.None, Palette.Ink, "Heterozygous SNPs and minor fractions:"),
        new(Glyph.Line, Colour(AllelicState.Balanced), "Balanced"),
        new(Glyph.Line, Colour(AllelicState.Imbalanced), "Imbalanced"),
        new(Glyph.Line, Colour(AllelicState.Loh), "LOH"),
        new(Glyph.Line, Colour(AllelicState.Unclear), "Unclear"),
        new(Glyph.Band, Palette.Ink.Faint(0.25), $"{level} interval"),
    ];

    public void Draw(Panel panel)
    {
        var (figure, shown) = (panel.Figure, window ?? Interval.All);
        var segments = (
            from profile in profiles
            let x = place(profile)
            from row in profile.Profile.Segments
            where row.Alleles is not null && shown.Overlaps(row.Start, row.End)
            select (From: x(
                row.Start), To: x(row.End), Minor: row.Alleles!, State: profile.Profile.Alleles(row)!.Value))
            .ToLookup(segment => segment.State);
        OxyRect[] Mirrored(double from, double to, double low, double high) =>
            [panel.Box(from, to, low, high, 2), panel.Box(from, to, 1 - high, 1 - low, 2)];

        figure.Canvas.Group("loh", () => figure.Boxes(
            LohBand,
            segments[AllelicState.Loh].Select(s => panel.Box(s.From, s.To, Ruler.Range.Low, Ruler.Range.High, 1))));
        var snps = Snps(shown).Select(snp => panel.At(snp.X, snp.Y)).ToList();
        figure.Canvas.Group("snps", () => PointCloud.DrawDots(figure, snps, snps.Count));
        foreach (var alike in segments.OrderBy(alike => alike.Key))
        {
            var intervals = alike.SelectMany(s => Mirrored(s.From, s.To, s.Minor.Lower, s.Minor.Upper));
            var estimates = alike.SelectMany(s => Mirrored(s.From, s.To, s.Minor.Estimate, s.Minor.Estimate));
            figure.Canvas.Group(
                "minor-fraction-intervals", () => figure.Boxes(Colour(alike.Key).Faint(0.25), intervals));
            figure.Canvas.Group(
                $"minor-fractions-{alike.Key.Name()}",
                () => figure.Boxes(Colour(alike.Key), estimates.Select(line => line.Inflate(0, 1.2))));
        }

        panel.DrawAxes();
    }

    private static OxyColor Colour(AllelicState state) => state switch
    {
        AllelicState.Balanced => Palette.Ink,
        AllelicState.Imbalanced => Palette.Orange,
        AllelicState.Loh => Palette.Green,
        _ => Palette.Purple,
    };

    private IEnumerable<DataPoint> Snps(Interval shown) =>
        from profile in profiles
        let x = place(profile)
        from i in Enumerable.Range(0, profile.Baf.Length)
        where !double.IsNaN(profile.Baf[i]) && shown.Contains(profile.Middle(i))
        select new DataPoint(x(profile.Middle(i)), profile.Baf[i]);
}
