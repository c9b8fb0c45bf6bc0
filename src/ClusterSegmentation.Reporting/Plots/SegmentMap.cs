using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>The probability of every segment, by its start and its end. A sure segmentation shows as K sharp peaks.</summary>
internal static class SegmentMap
{
    private const int Decades = 4;
    private const int ShadesInDecade = 6;
    private const int MostCells = 150;
    private const int PooledCells = 75;

    // Viridis gets darker evenly, so it reads in grey and to colour-blind eyes.
    private static readonly OxyColor[] Shades = [.. OxyPalettes.Viridis(Decades * ShadesInDecade).Colors.Reverse()];

    /// <summary>Draws the panel, and its key from the figure's top.</summary>
    public static void Draw(Figure figure, OxyRect frame, Ruler bases, ResultFolder folder, IReadOnlyList<ProfilePoints> parts)
    {
        var window = bases.Range;
        var unit = bases.Unit == 1 ? "" : " (Mb)";
        var wide = bases with { Range = window.Padded(0.025), TickSpacing = 50 };
        var panel = new Panel(figure, frame, wide with { Title = $"Start of segment{unit}" }, wide with { Title = $"End of segment{unit}", TickSpacing = wide.TickSpacing * frame.Height / frame.Width });
        var points = parts.Sum(part => part.Starts.Count(start => window.Contains(start)));
        var pooled = points > MostCells;
        var side = window.Length / (pooled ? PooledCells : Math.Max(points, 20));

        // In a long profile a peak is spread over many segments that fall on one spot of the page, so a cell shows their sum.
        var cells = new Dictionary<(double Start, double End), double>();
        double Snap(double position) => pooled ? window.Low + ((Math.Floor((position - window.Low) / side) + 0.5) * side) : position;
        foreach (var (part, rows) in parts.Zip(folder.Read(ResultTables.SegmentPosteriors.Name, parts.Select(p => p.Profile.Row), "first_index", "last_index", "probability")))
        {
            var firsts = rows.Integers("first_index");
            var lasts = rows.Integers("last_index");
            var probabilities = rows.Reals("probability");
            for (var i = 0; i < rows.Count && part.Count > 0; i++)
            {
                var (start, end) = (part.Starts[firsts[i] - 1], part.Ends[lasts[i] - 1]);
                if (window.Contains(start) && window.Contains(end))
                {
                    var cell = (Snap(start), Snap(end));
                    cells[cell] = cells.GetValueOrDefault(cell) + probabilities[i];
                }
            }
        }

        KeyEntry[] key = [new(Glyph.None, Palette.Ink, "Posterior probability of each segment, given K"), new(Glyph.Ring, Palette.Vermilion, "Reported segments")];
        Key.Draw(figure, key, frame.Left, frame.Right, figure.Top);
        figure.Line(Palette.Rule, 0.8, frame.BottomLeft, frame.TopRight);
        figure.Canvas.Group("segment-probabilities", () =>
        {
            foreach (var shade in cells.GroupBy(cell => Shade(cell.Value), cell => cell.Key).Where(g => g.Key >= 0).OrderBy(g => g.Key))
            {
                // Cells overlap a little, or viewers would show seams between them.
                figure.Boxes(Shades[shade.Key], shade.Select(c => panel.Box(c.Start - (side / 2), c.Start + (side / 2), c.End - (side / 2), c.End + (side / 2), 0).Inflate(0.15, 0.15)));
            }
        });
        var reported = parts.SelectMany(p => p.Profile.Segments).Where(s => window.Contains(s.Start) && window.Contains(s.End));
        Key.Marks(figure, Glyph.Ring, Palette.Vermilion, [.. reported.Select(s => panel.At(Snap(s.Start), Snap(s.End)))]);
        DrawColourBar(figure, frame, pooled ? "Probability, summed in a cell" : "Probability");
        panel.DrawAxes();
    }

    private static int Shade(double probability) => Math.Min(Shades.Length - 1, (int)Math.Floor((Math.Log10(probability) + Decades) * ShadesInDecade));

    // No segment ends before it starts, so the lower right corner is free.
    private static void DrawColourBar(Figure figure, OxyRect frame, string title)
    {
        const double Length = 168, Size = 11;
        var (left, top) = (frame.Right - Length - 18, frame.Bottom - 36);
        figure.Text(new ScreenPoint(left + (Length / 2), top - 11), title, HorizontalAlignment.Center, size: Size);
        foreach (var (i, shade) in Shades.Index())
        {
            figure.Boxes(shade, [new OxyRect(left + (i * Length / Shades.Length), top, (Length / Shades.Length) + 0.3, 10)]);
        }

        for (var decade = 0; decade <= Decades; decade++)
        {
            figure.Text(new ScreenPoint(left + (decade * Length / Decades), top + 20), $"{Math.Pow(10, decade - Decades):0.####}", HorizontalAlignment.Center, size: Size);
        }
    }
}
