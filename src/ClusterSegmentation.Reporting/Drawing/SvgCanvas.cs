using System.Globalization;
using System.Text;
using System.Xml.Linq;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>
/// An OxyPlot surface that writes SVG which drawing programs can edit: plain attributes, live text and named groups.
/// Marks of one colour share a path, where OxyPlot's own exporter writes an element for each.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    /// <summary>These three have the same metrics.</summary>
    public const string FontFamily = "Arial, Helvetica, 'Liberation Sans', sans-serif";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement content = new(Svg + "g", new XAttribute("font-family", FontFamily));
    private XElement current;
    private int clips;

    public SvgCanvas() => (current, RendersToScreen) = (content, false);

    public override int ClipCount => clips;

    /// <summary>Gathers what <paramref name="draw"/> draws under a class name.</summary>
    public void Group(string name, Action draw)
    {
        var parent = current;
        parent.Add(current = new XElement(Svg + "g", new XAttribute("class", name)));
        draw();
        if (current.IsEmpty)
        {
            current.Remove();
        }

        current = parent;
    }

    public string ToSvg(double width, double height, double millimetres, string title) => new XElement(
        Svg + "svg",
        new XAttribute("width", $"{Number(millimetres)}mm"),
        new XAttribute("height", $"{Number(millimetres * height / width)}mm"),
        new XAttribute("viewBox", $"0 0 {Number(width)} {Number(height)}"),
        new XAttribute("role", "img"),
        new XElement(Svg + "title", Printable(title)),
        new XElement(Svg + "rect", new XAttribute("width", Number(width)), new XAttribute("height", Number(height)), new XAttribute("fill", "#ffffff")),
        content) + "\n";

    /// <summary>Round dots, as the caps of very short strokes.</summary>
    public void DrawDots(IEnumerable<ScreenPoint> centres, double diameter, OxyColor colour) =>
        AddPath(string.Concat(centres.Select(c => $"M{Pair(c)}h.01")), OxyColors.Undefined, colour, diameter, null)?.Add(new XAttribute("stroke-linecap", "round"));

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        AddPath(points.Count < 2 ? "" : Polyline(points), OxyColors.Undefined, stroke, thickness, dashArray)?.Add(new XAttribute("stroke-linejoin", "round"));

    public override void DrawLineSegments(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        AddPath(string.Concat(points.Chunk(2).Select(Polyline)), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        DrawPolygons([points], fill, stroke, thickness, edgeRenderingMode, dashArray, lineJoin);

    public override void DrawPolygons(IList<IList<ScreenPoint>> polygons, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        AddPath(string.Concat(polygons.Select(polygon => Polyline(polygon) + "Z")), fill, stroke, thickness, dashArray);

    public override void DrawRectangles(IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        AddPath(string.Concat(rectangles.Select(r => $"M{Pair(r.TopLeft)}H{Number(r.Right)}V{Number(r.Bottom)}H{Number(r.Left)}Z")), fill, stroke, thickness, null);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotation, HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // Drawing programs ignore dominant-baseline, so the baseline is placed here.
        var drop = fontSize * verticalAlignment switch { VerticalAlignment.Top => 0.8, VerticalAlignment.Middle => 0.35, _ => -0.2 };
        current.Add(new XElement(
            Svg + "text",
            new XAttribute("x", Number(p.X)),
            new XAttribute("y", Number(p.Y + drop)),
            new XAttribute("font-size", Number(fontSize)),
            fontWeight >= FontWeights.Bold ? new XAttribute("font-weight", "bold") : null,
            horizontalAlignment == HorizontalAlignment.Left ? null : new XAttribute("text-anchor", horizontalAlignment == HorizontalAlignment.Right ? "end" : "middle"),
            rotation == 0 ? null : new XAttribute("transform", $"rotate({Number(rotation)} {Pair(p)})"),
            Paint("fill", fill),
            Printable(text)));
    }

    public override OxySize MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(Typeface.Width(Printable(text), fontSize, fontWeight >= FontWeights.Bold), fontSize);

    // Panels keep their marks inside their frames, so the file needs no clipping masks.
    public override void PushClip(OxyRect clippingRectangle) => clips++;

    public override void PopClip() => clips--;

    private static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    private static string Pair(ScreenPoint point) => $"{Number(point.X)} {Number(point.Y)}";

    private static string Polyline(IList<ScreenPoint> points) => "M" + string.Join('L', points.Select(Pair));

    /// <summary>XML cannot hold control characters or half a surrogate pair, and a name may.</summary>
    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    private static XAttribute?[] Paint(string name, OxyColor colour) => colour.IsVisible()
        ? [new XAttribute(name, $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}"), colour.A == 255 ? null : new XAttribute($"{name}-opacity", Number(colour.A / 255.0))]
        : [new XAttribute(name, "none")];

    private XElement? AddPath(string data, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        var stroked = stroke.IsVisible() && thickness > 0;
        if (data.Length == 0 || !(stroked || fill.IsVisible()))
        {
            return null;
        }

        var path = new XElement(Svg + "path", Paint("fill", fill));
        if (stroked)
        {
            path.Add(Paint("stroke", stroke), new XAttribute("stroke-width", Number(thickness)));
            path.Add(dashes is { Length: > 0 } ? new XAttribute("stroke-dasharray", string.Join(' ', dashes.Select(dash => Number(dash * thickness)))) : null);
        }

        path.Add(new XAttribute("d", data));
        current.Add(path);
        return path;
    }
}
