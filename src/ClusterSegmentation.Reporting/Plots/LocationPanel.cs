using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>The posterior of each change-point's location, with its number and its credible interval above it.</summary>
internal static class LocationPanel
{
    private const double StemHeight = 85;
    private const double RowHeight = 11;
    private const double NumberSize = 11;
    private const int MostRows = 3;

    public static void Add(Figure figure, Ruler bases, ResultFolder folder, IReadOnlyList<ProfilePoints> parts, int points)
    {
        var posteriors = new List<(ChangePointRow Change, OxyColor Colour, List<DataPoint> Stems)>();
        foreach (var (part, rows) in parts.Zip(folder.Read(ResultTables.ChangePointPosteriors.Name, parts.Select(p => p.Profile.Row), "number", "position", "probability")))
        {
            var stems = Enumerable.Range(0, rows.Count).ToLookup(i => rows.Integers("number")[i], i => new DataPoint(rows.Integers("position")[i], rows.Reals("probability")[i]));
            foreach (var change in part.Profile.ChangePoints)
            {
                posteriors.Add((change, Palette.Cycle[posteriors.Count % Palette.Cycle.Length], [.. stems[change.Number].Where(stem => bases.Range.Contains(stem.X))]));
            }
        }

        var shown = posteriors.FindAll(p => bases.Range.Overlaps(p.Change.CiStart, p.Change.CiEnd));
        var rowOf = Arrange(shown.ConvertAll(p => p.Change), bases.Range);

        // Where the numbers do not all fit, none is written.
        var numbered = !rowOf.Contains(-1);
        var height = StemHeight + (RowHeight * (rowOf.DefaultIfEmpty().Max() + 1)) + 2;
        var axis = Stems.Axis(posteriors.SelectMany(p => p.Stems).Select(stem => stem.Y).DefaultIfEmpty(1).Max());
        var label = !numbered ? "" : shown.Exists(p => p.Change.IsDoubtful) ? "number (existence) and " : "number and ";
        var words = $"Posterior of each change-point's location, {(folder.IsGivenK ? "given K, " : "")}"
            + $"under its {label}{Captions.Credibility(folder)} interval";
        var panel = Panel.Add(figure, [new(Glyph.None, Palette.Ink, words)], height, bases, axis with { Range = new Interval(0, axis.Range.High * height / StemHeight) });
        Stems.Draw(panel, "change-point-posteriors", points, posteriors.Select(p => (p.Colour, p.Stems.AsEnumerable())));
        foreach (var (i, (change, colour, _)) in shown.Index())
        {
            var y = panel.Frame.Top + 8 + (RowHeight * (numbered ? rowOf[i] : i % MostRows));
            var bar = panel.Box(change.CiStart, change.CiEnd, 0, 0, 2);
            figure.Boxes(colour, [new OxyRect(bar.Left, y - 1.5, bar.Width, 3)]);
            if (numbered)
            {
                var before = bar.Left - panel.Frame.Left >= NumberWidth(change);
                var alignment = before ? HorizontalAlignment.Right : HorizontalAlignment.Left;
                var at = new ScreenPoint(before ? bar.Left - 2 : bar.Right + 2, y);
                figure.Text(at, Label(change), alignment, size: NumberSize);
            }
        }

        if (shown.Count == 0)
        {
            figure.Text(panel.Frame.Center, "No change-point", HorizontalAlignment.Center, Palette.Muted);
        }

        panel.DrawAxes();
    }

    private static string Label(ChangePointRow change) =>
        change.IsDoubtful ? $"{change.Number} ({change.Existence:0.00})" : $"{change.Number}";

    private static double NumberWidth(ChangePointRow change) => Typeface.Width(Label(change), NumberSize) + 4;

    /// <summary>The first row in which each interval and its number touch no other, or −1 if there is none.</summary>
    private static List<int> Arrange(List<ChangePointRow> changes, Interval window)
    {
        double X(long position) => (Figure.Right - Figure.Left) * Math.Clamp((position - window.Low) / window.Length, 0, 1);
        var free = Enumerable.Repeat(double.NegativeInfinity, MostRows).ToArray();
        return changes.ConvertAll(change =>
        {
            var left = X(change.CiStart) - NumberWidth(change);
            var row = Array.FindIndex(free, edge => edge <= left);
            if (row >= 0)
            {
                free[row] = X(change.CiEnd) + 3 + (left < 1 ? NumberWidth(change) : 0);
            }

            return row;
        });
    }
}
