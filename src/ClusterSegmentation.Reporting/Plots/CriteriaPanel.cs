using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>
/// bic, icl and bic_m against K. Too few segments can cost thousands of nats while the choice turns on one or two,
/// so each criterion is drawn as log(1 + its distance above its minimum).
/// </summary>
internal static class CriteriaPanel
{
    public static readonly string[] Columns = ["k", "bic", "icl", "bic_m"];

    private static readonly (string Column, Glyph Glyph, OxyColor Colour)[] Criteria =
        [("bic", Glyph.Dot, Palette.Blue), ("icl", Glyph.Square, Palette.Vermilion), ("bic_m", Glyph.Up, Palette.Green)];

    /// <summary>Draws the panel, and its key from the figure's top.</summary>
    public static void Draw(Figure figure, OxyRect frame, ProfileRow profile, StoredRows models, bool namePart)
    {
        var curves = Criteria.Select(c => (c.Column, c.Glyph, c.Colour, Points: Curve(models, c.Column))).Where(c => c.Points.Count > 0).ToList();
        var all = curves.SelectMany(c => c.Points).Append(new DataPoint(profile.SelectedK, 1)).ToList();
        var (firstK, lastK, worst) = (all.Min(p => p.X), all.Max(p => p.X), all.Max(p => p.Y));
        var round = Ticks(worst / frame.Height);
        var highest = round.Select(Height).FirstOrDefault(height => height >= worst, worst);
        var ticks = round.TakeWhile(excess => Height(excess) <= highest);
        var panel = new Panel(
            figure,
            frame,
            new Ruler(new Interval(firstK - 0.5, lastK + 0.5), "Number of segments K" + (namePart ? $" in part {profile.Key.Part}" : "")) { Whole = true },
            new Ruler(new Interval(0, highest).Padded(0.07), "Criterion − minimum") { Ticks = ticks.ToDictionary(Height, excess => excess < 1e6 ? $"{excess}" : $"{excess:0e0}") });

        var key = curves.Select(c => new KeyEntry(c.Glyph, c.Colour, $"{c.Column} (K = {c.Points.MinBy(p => p.Y).X})"));
        var missing = Criteria.Select(c => c.Column).Except(curves.Select(c => c.Column)).Select(column => new KeyEntry(Glyph.None, Palette.Ink, $"{column} was not computed"));
        Key.Draw(figure, [.. key, new(Glyph.Dashes, Palette.Ink, $"Selected: K = {profile.SelectedK}"), .. missing], frame.Left, frame.Right, figure.Top);
        figure.Dashes(Palette.Ink, [panel.At(profile.SelectedK, double.NegativeInfinity), panel.At(profile.SelectedK, double.PositiveInfinity)]);
        foreach (var (column, glyph, colour, points) in curves)
        {
            figure.Canvas.Group($"criterion-{column}", () =>
            {
                // The line breaks where the engine left a K out.
                foreach (var run in points.Index().GroupBy(p => p.Item.X - p.Index, p => panel.At(p.Item.X, p.Item.Y)))
                {
                    figure.Line(colour, 1, [.. run]);
                }

                Key.Marks(figure, glyph, colour, [.. points.Select(p => panel.At(p.X, p.Y))], Math.Clamp(0.3 * frame.Width / (lastK - firstK + 1), 1, 2.8));
            });
        }

        panel.DrawAxes();
    }

    private static double Height(double excess) => Math.Log10(1 + excess);

    /// <summary>0, 1, 3, 10, 30 and so on, or fewer where their labels would touch.</summary>
    private static IEnumerable<double> Ticks(double decadesInUnit)
    {
        var gap = 20 * decadesInUnit;
        var stride = (int)Math.Ceiling(gap);
        var powers = Enumerable.Range(0, 300 / stride).Select(step => Math.Pow(10, step * stride));
        return (gap <= Height(1) ? powers.SelectMany(power => new[] { power, 3 * power }) : powers.Skip(1)).Prepend(0);
    }

    private static List<DataPoint> Curve(StoredRows models, string column)
    {
        var scores = Enumerable.Range(0, models.Count).Select(i => new DataPoint(models.Integers("k")[i], models.Reals(column)[i])).Where(p => double.IsFinite(p.Y)).OrderBy(p => p.X).ToList();
        var least = scores.Select(p => p.Y).DefaultIfEmpty().Min();
        return scores.ConvertAll(p => new DataPoint(p.X, Height(p.Y - least)));
    }
}
