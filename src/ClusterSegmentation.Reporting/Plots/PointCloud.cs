using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>The measured points of a picture. Those beyond the axis are marked at its edge and counted in the key.</summary>
internal sealed class PointCloud
{
    private const int MostUnthinned = 6000;
    private const double Cell = 1.5;

    private readonly List<DataPoint> points;

    /// <param name="profiles">The profiles drawn.</param>
    /// <param name="place">Turns a profile's position into one on the horizontal axis.</param>
    /// <param name="request">Gives the window, and may fix the vertical axis.</param>
    public PointCloud(IReadOnlyList<ProfilePoints> profiles, Func<ProfilePoints, Func<double, double>> place, PlotRequest request)
    {
        var window = request.Window ?? Interval.All;
        points =
        [
            .. from profile in profiles
               let x = place(profile)
               from i in Enumerable.Range(0, profile.Count)
               where window.Contains(profile.Middle(i))
               select new DataPoint(x(profile.Middle(i)), profile.Values[i]),
        ];
        var range = request.YRange ?? ValueRange.Fit(ValueRange.Core([.. profiles.Select(p => p.Scale)], window), points.Select(p => p.Y));
        Ruler = new Ruler(range, request.YLabel ?? profiles[0].Scale.Label(profiles.Any(p => p.Weighted)));
    }

    public int Count => points.Count;

    public Ruler Ruler { get; }

    public IEnumerable<KeyEntry> Entry => Count == 0 ? [] : [new KeyEntry(Glyph.Dot, Palette.Point, Count > MostUnthinned ? "Points (darker where dense)" : "Points")];

    public IEnumerable<KeyEntry> OffScaleEntries()
    {
        if (Above.ToList() is { Count: > 0 } above)
        {
            yield return new KeyEntry(Glyph.Up, Palette.Muted, $"{above.Count:N0} above the axis (to {Ruler.Label(above.Max(p => p.Y), 4)})");
        }

        if (Below.ToList() is { Count: > 0 } below)
        {
            var least = below.Min(p => p.Y);
            yield return new KeyEntry(Glyph.Down, Palette.Muted, $"{below.Count:N0} below the axis (to {(double.IsFinite(least) ? Ruler.Label(least, 4) : "a depth of 0")})");
        }
    }

    private IEnumerable<DataPoint> Above => points.Where(p => p.Y > Ruler.Range.High);

    private IEnumerable<DataPoint> Below => points.Where(p => p.Y < Ruler.Range.Low);

    /// <summary>Draws a dot at each place, or if they are many, a cloud that is darker where it is dense.</summary>
    public static void DrawDots(Figure figure, IEnumerable<ScreenPoint> places, int count)
    {
        if (count <= MostUnthinned)
        {
            figure.Canvas.DrawDots(places, count <= 300 ? 4.5 : count <= 1500 ? 3.2 : 2.4, Palette.Point);
            return;
        }

        var dots = Thinning.Cloud(places, Cell);

        // Shades follow the logarithm of the count. The scale ignores the fullest cells, which ties can make very full.
        var full = Math.Max(5, dots.Select(d => d.Count).Order().ElementAtOrDefault(dots.Count * 99 / 100));
        var darkest = Palette.Density.Length - 1;
        var shades =
            dots.GroupBy(d => Math.Min(darkest, (int)Math.Round(darkest * Math.Log(d.Count, full))), d => d.Dot);
        foreach (var shade in shades.OrderBy(g => g.Key))
        {
            figure.Canvas.DrawDots(shade, 2.3, Palette.Density[shade.Key]);
        }
    }

    public void Draw(Panel panel)
    {
        var canvas = panel.Figure.Canvas;
        var inside = points.Where(p => Ruler.Range.Contains(p.Y)).Select(p => panel.At(p.X, p.Y));
        canvas.Group("points", () => DrawDots(panel.Figure, inside, Count));
        canvas.Group("off-scale", () =>
        {
            Key.Marks(panel.Figure, Glyph.Up, Palette.Muted, [.. Thinning.Stems(Above.Select(p => new ScreenPoint(panel.X(p.X), panel.Frame.Top + 5)), Cell)], 2.5);
            Key.Marks(panel.Figure, Glyph.Down, Palette.Muted, [.. Thinning.Stems(Below.Select(p => new ScreenPoint(panel.X(p.X), panel.Frame.Bottom - 5)), Cell)], 2.5);
        });
    }
}
