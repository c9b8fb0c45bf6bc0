using System.Globalization;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Writes tab-separated lines. It quotes nothing: text must come through <see cref="SafeText"/>.</summary>
internal sealed class TabbedWriter(TextWriter output)
{
    // The largest double has 309 digits before its point.
    private readonly char[] digits = new char[330];
    private bool inRow;

    /// <summary>A number with at most six decimals and no exponent, which some genome tools cannot read.</summary>
    public static string PlainText(double value) =>
        (Math.Round(value, 6) + 0.0).ToString("0.######", CultureInfo.InvariantCulture);

    public void Line(params IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            Text(cell);
        }

        End();
    }

    public TabbedWriter Text(ReadOnlySpan<char> text)
    {
        if (inRow)
        {
            output.Write('\t');
        }

        output.Write(text);
        inRow = true;
        return this;
    }

    /// <summary>Writes the shortest digits that read back as the same number.</summary>
    public TabbedWriter Number<T>(T value)
        where T : struct, ISpanFormattable
    {
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Text(digits.AsSpan(0, length));
    }

    public TabbedWriter Plain(double value) => Text(PlainText(value));

    public void End()
    {
        output.Write('\n');
        inRow = false;
    }
}
