using ChartForgeX.Typography;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>The embedded Liberation Sans. It stands in for Arial, so that a picture is the same on a server with no fonts.</summary>
internal static class Typeface
{
    private static readonly Lazy<string> Family = new(() =>
    {
        foreach (var (face, weight) in new[] { ("Regular", 400), ("Bold", 700) })
        {
            using var font = Resources.Open($"font/LiberationSans-{face}.ttf");
            FontRegistry.Register("Arial", font, weight);
        }

        return "Arial";
    });

    public static void Load() => _ = Family.Value;

    public static double Width(string text, double size, bool bold = false)
    {
        var font = FontSpec.FromFamily(Family.Value);
        font.Weight = bold ? 700 : 400;
        return TextLayoutEngine.Measure(text, new TextStyle { Font = font, FontSize = size }).Width;
    }

    /// <summary>Replaces the middle of a text that is too wide: names tend to differ at their ends.</summary>
    public static string Shorten(string text, double width, double size, bool bold = false)
    {
        var shown = text;
        for (var keep = Math.Min(text.Length / 2, 150); keep > 0 && Width(shown, size, bold) > width; keep--)
        {
            shown = $"{text[..keep]}…{text[^keep..]}";
        }

        return shown;
    }
}
