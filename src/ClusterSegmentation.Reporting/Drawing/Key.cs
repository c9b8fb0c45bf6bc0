using OxyPlot;

namespace ClusterSegmentation.Reporting.Drawing;

internal enum Glyph
{
    None,
    Dot,
    Line,
    Band,
    Dashes,
    Ring,
    Square,
    Up,
    Down,
}

internal readonly record struct KeyEntry(Glyph Glyph, OxyColor Colour, string Text);

/// <summary>A legend. It stands above its panel, where it can hide no data.</summary>
internal static class Key
{
    public const double RowHeight = 19;

    private const double TextSize = 12;
    private const double GlyphWidth = 16;

    /// <summary>Writes the entries in rows from <paramref name="top"/>, and returns where they end.</summary>
    public static double Draw(Figure figure, IEnumerable<KeyEntry> entries, double left, double right, double top)
    {
        var (x, y) = (left, top + (RowHeight / 2));
        figure.Canvas.Group("key", () =>
        {
            foreach (var (glyph, colour, text) in entries)
            {
                var indent = glyph == Glyph.None ? 0 : GlyphWidth + 5;
                var width = indent + Typeface.Width(text, TextSize);
                if (x > left && x + width > right)
                {
                    (x, y) = (left, y + RowHeight);
                }

                Marks(figure, glyph, colour, [new ScreenPoint(x + (GlyphWidth / 2), y)]);
                figure.Text(new ScreenPoint(x + indent, y), text, size: TextSize);
                x += width + 16;
            }
        });
        return y + (RowHeight / 2) + 3;
    }

    /// <summary>Draws a glyph at each place, in a panel or in its key.</summary>
    public static void Marks(Figure figure, Glyph glyph, OxyColor colour, IReadOnlyList<ScreenPoint> places, double radius = 3)
    {
        const double Half = GlyphWidth / 2;
        switch (glyph)
        {
            case Glyph.Dot:
                figure.Canvas.DrawDots(places, 2 * radius, colour);
                break;
            case Glyph.Line:
                figure.Boxes(colour, places.Select(p => new OxyRect(p.X - Half, p.Y - 1.1, GlyphWidth, 2.2)));
                break;
            case Glyph.Band:
                figure.Boxes(colour, places.Select(p => new OxyRect(p.X - Half, p.Y - 5, GlyphWidth, 10)));
                break;
            case Glyph.Dashes:
                figure.Dashes(colour, places.SelectMany(p => new ScreenPoint[] { new(p.X - Half, p.Y), new(p.X + Half, p.Y) }));
                break;
            case Glyph.Square:
                figure.Boxes(colour, places.Select(p => new OxyRect(p.X - radius, p.Y - radius, 2 * radius, 2 * radius)));
                break;
            case Glyph.Ring:
                figure.Canvas.DrawEllipses([.. places.Select(p => new OxyRect(p.X - 5.5, p.Y - 5.5, 11, 11))], OxyColors.Undefined, colour, 0.8, EdgeRenderingMode.Automatic);
                break;
            case Glyph.Up or Glyph.Down:
                var (side, tip) = (1.15 * radius, glyph == Glyph.Up ? -radius : radius);
                figure.Canvas.DrawPolygons(
                    [.. places.Select(p => new ScreenPoint[] { new(p.X, p.Y + tip), new(p.X - side, p.Y - tip), new(p.X + side, p.Y - tip) })],
                    colour, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic, null, LineJoin.Miter);
                break;
        }
    }
}
