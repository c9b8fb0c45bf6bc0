using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>How well each purity and ploidy suits a sample, with its fits marked and listed.</summary>
internal static class LandscapePanel
{
    private const double Width = 400, Height = 260, Gap = 40, RowHeight = 20, Small = 11;

    public static void Draw(Figure figure, Landscape landscape, IReadOnlyList<FitRow> fits, string credibility)
    {
        var found = fits.Where(fit => fit.Purity is not null).ToList();
        figure.Letter(Figure.Left, figure.Top + Key.RowHeight / 2);
        KeyEntry[] key =
        [
            new(Glyph.None, Palette.Ink, "Likelihood of purity and ploidy"),
            .. found.Take(1).Select(_ => new KeyEntry(Glyph.Dot, Palette.Orange, "Fits, by rank")),
        ];
        var top = Key.Draw(figure, key, Figure.Left, Figure.Right, figure.Top) + 6;
        var frame = new OxyRect(Figure.Left, top, Width, Height);
        var ploidies = new Interval(Landscape.LeastPloidy, Landscape.MostPloidy);
        var panel = new Panel(figure, frame, new Ruler(ploidies, "Ploidy"), new Ruler(new Interval(0, 1), "Purity"));
        figure.Top = frame.Bottom + Panel.AxisHeight;
        figure.Canvas.Group("landscape", () => DrawCells(panel, landscape));
        panel.DrawAxes();
        foreach (var fit in found.Where(fit => ploidies.Contains(fit.Ploidy!.Value)).Reverse())
        {
            var at = panel.At(fit.Ploidy!.Value, fit.Purity!.Value);
            figure.Canvas.Group("fit", () => Key.Marks(figure, Glyph.Dot, Palette.Orange, [at], radius: 2.6));
            figure.Text(at + new ScreenVector(10, 0), $"{fit.Rank}", bold: true);
        }

        DrawList(figure, new ScreenPoint(frame.Right + Gap, top + 8), found, credibility);
        DrawColourBar(figure, new OxyRect(frame.Right + Gap, frame.Bottom - 10, 260, 10));
    }

    private static void DrawCells(Panel panel, Landscape landscape)
    {
        var cells =
            from row in Enumerable.Range(0, Landscape.Ploidies)
            from column in Enumerable.Range(0, Landscape.Purities)
            let ploidy = Landscape.LeastPloidy + row * Landscape.PloidyStep
            let purity = column * Landscape.PurityStep
            let box = panel.Box(ploidy, ploidy + Landscape.PloidyStep, purity, purity + Landscape.PurityStep, 0)

            // Cells overlap a little, or viewers would show seams between them.
            group box.Inflate(0.2, 0.2) by LandscapeShades.Of(landscape.Drops[row][column]) into shade
            orderby shade.Key descending
            select shade;
        foreach (var shade in cells)
        {
            panel.Figure.Boxes(LandscapeShades.Colours[shade.Key], shade);
        }
    }

    private static void DrawList(Figure figure, ScreenPoint corner, List<FitRow> fits, string credibility)
    {
        double[] rightEdges = [24, 84, 200, 266, 356];
        string[] head = ["Fit", "Purity", $"{credibility} interval", "Ploidy", "Probability"];
        var rows = fits.ConvertAll(fit => new[]
        {
            $"{fit.Rank}", $"{fit.Purity:F2}", $"{fit.PurityLower:F2} to {fit.PurityUpper:F2}", $"{fit.Ploidy:F2}",
            fit.Probability switch { > 0.999 => "> 0.999", < 0.001 => "< 0.001", var p => $"{p:F3}" },
        });
        foreach (var (row, cells) in (rows.Count > 0 ? rows.Prepend(head) : []).Index())
        {
            foreach (var (edge, cell) in rightEdges.Zip(cells))
            {
                figure.Text(
                    corner + new ScreenVector(edge, row * RowHeight), cell, HorizontalAlignment.Right, bold: row == 0);
            }
        }
    }

    private static void DrawColourBar(Figure figure, OxyRect bar)
    {
        figure.Text(bar.TopLeft + new ScreenVector(0, -12), "Powers of ten below the highest likelihood", size: Small);
        var step = bar.Width / LandscapeShades.Colours.Length;
        foreach (var (i, colour) in LandscapeShades.Colours.Index())
        {
            figure.Boxes(colour, [new OxyRect(bar.Left + i * step, bar.Top, step + 0.3, bar.Height)]);
        }

        figure.Line(Palette.Ink, 0.5, bar.TopLeft, bar.TopRight, bar.BottomRight, bar.BottomLeft, bar.TopLeft);
        foreach (var drop in LandscapeShades.Marks)
        {
            var at = new ScreenPoint(bar.Left + LandscapeShades.Place(drop) * bar.Width, bar.Bottom + 12);
            figure.Text(at, $"{drop}", HorizontalAlignment.Center, size: Small);
        }
    }
}
