using System.Text;
using ChartForgeX.Core;
using ChartForgeX.SvgRaster;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>A picture as wide as two columns of a journal, filled from the top down.</summary>
internal sealed class Figure
{
    /// <summary>In drawing units, of which five make a millimetre.</summary>
    public const double Width = 900;

    /// <summary>The edges of a panel's frame.</summary>
    public const double Left = 74, Right = Width - 16;

    /// <summary>7.4 pt on paper.</summary>
    public const double FontSize = 13;

    private const double Millimetres = 180;
    private const double TitleSize = 16;

    private readonly string title;
    private char letter = 'a';

    public Figure(string title, string subtitle)
    {
        this.title = title;
        if (title.Length > 0)
        {
            Text(new ScreenPoint(Left, Top + 10), Typeface.Shorten(title, Right - Left, TitleSize, bold: true), size: TitleSize, bold: true);
            Text(new ScreenPoint(Left, Top + 30), Typeface.Shorten(subtitle, Right - Left, FontSize), colour: Palette.Muted);
            Top += 44;
        }
    }

    public SvgCanvas Canvas { get; } = new();

    /// <summary>Where the free space begins.</summary>
    public double Top { get; set; } = 10;

    public void Text(ScreenPoint at, string text, HorizontalAlignment align = HorizontalAlignment.Left, OxyColor? colour = null, double size = FontSize, bool bold = false, double rotation = 0) =>
        Canvas.DrawText(at, text, colour ?? Palette.Ink, null, size, bold ? FontWeights.Bold : FontWeights.Normal, rotation, align, VerticalAlignment.Middle, null);

    public void Line(OxyColor colour, double thickness, params ScreenPoint[] points) =>
        Canvas.DrawLine(points, colour, thickness, EdgeRenderingMode.Automatic, null, LineJoin.Round);

    public void Dashes(OxyColor colour, IEnumerable<ScreenPoint> pairs) =>
        Canvas.DrawLineSegments([.. pairs], colour, 0.8, EdgeRenderingMode.Automatic, [4, 4], LineJoin.Miter);

    public void Boxes(OxyColor colour, IEnumerable<OxyRect> boxes) =>
        Canvas.DrawRectangles([.. boxes], colour, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic);

    /// <summary>Names the next panel for the caption.</summary>
    public void Letter(double frameLeft, double y) => Text(new ScreenPoint(frameLeft - Left + 8, y), $"{letter++}", size: TitleSize, bold: true);

    public string ToSvg() => Canvas.ToSvg(Width, Top, Millimetres, title);

    public byte[] ToSvgBytes() => Encoding.UTF8.GetBytes(ToSvg());

    public byte[] ToPng(int dpi)
    {
        Typeface.Load();
        var pixels = Millimetres / 25.4 * dpi;
        return SvgRasterizer.ToPng(ToSvg(), (int)Math.Round(pixels), (int)Math.Round(pixels * Top / Width), new RasterImageOptions { Dpi = dpi });
    }
}
