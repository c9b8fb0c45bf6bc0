using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>Probabilities of single points, drawn as stems. Where several share a column the tallest is kept.</summary>
internal static class Stems
{
    private const double Column = 0.5;

    /// <summary>An axis from zero to a round number that holds <paramref name="highest"/>.</summary>
    public static Ruler Axis(double highest)
    {
        var top = Array.FindLast([1, 0.5, 0.2, 0.1], round => round >= highest) is > 0 and var fit ? fit : 1;
        return new Ruler(new Interval(0, 1.06 * top), "Probability") { Ticks = new[] { 0, top / 2, top }.ToDictionary(tick => tick, tick => Ruler.Label(tick)) };
    }

    /// <summary>The change probability of every point, or of the change-points alone if the run stored no points.</summary>
    public static IEnumerable<DataPoint> ChangeProbabilities(ProfilePoints profile) => profile.Count > 0
        ? Enumerable.Range(0, profile.Count).Select(i => new DataPoint(profile.Starts[i], profile.ChangeProbabilities[i]))
        : profile.Profile.ChangePoints.Select(change => new DataPoint(change.Position, change.Probability));

    /// <summary>Draws the short stems last, so that overlapping posteriors all stay in sight.</summary>
    public static void Draw(Panel panel, string name, int points, IEnumerable<(OxyColor Colour, IEnumerable<DataPoint> Stems)> series)
    {
        var width = points == 0 ? 1.2 : Math.Clamp(0.6 * panel.Frame.Width / points, 1.2, 5);
        var stems =
            from one in series
            let tops = one.Stems.Where(s => panel.Across.Range.Contains(s.X)).Select(s => panel.At(s.X, s.Y)).Where(top => panel.Frame.Bottom - top.Y >= 0.05)
            from top in Thinning.Stems(tops, Column)
            select (one.Colour, Box: new OxyRect(top.X - (width / 2), top.Y, width, panel.Frame.Bottom - top.Y));
        var layers = stems
            .GroupBy(stem => Math.Round(stem.Box.Left / Column))
            .SelectMany(column => column.OrderBy(stem => stem.Box.Top).Index())
            .GroupBy(stem => (stem.Index, stem.Item.Colour), stem => stem.Item.Box)
            .OrderBy(layer => layer.Key.Index);
        panel.Figure.Canvas.Group(name, () =>
        {
            foreach (var layer in layers)
            {
                panel.Figure.Boxes(layer.Key.Colour, layer);
            }
        });
    }
}
