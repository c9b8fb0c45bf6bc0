using nietras.SeparatedValues;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Cuts lines into cells, and cells down to their content.</summary>
internal static class Cells
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Whitespace = ' ';

    public static SepReaderOptions Options(char delimiter, bool quotes) =>
        Sep.New(delimiter).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = !quotes });

    public static string[] Split(string line, char delimiter)
    {
        line = delimiter == Whitespace ? line.Replace('\t', ' ') : line;
        if (!line.Contains(delimiter))
        {
            return [Text(line)];
        }

        using var reader = Options(delimiter, quotes: line.AsSpan().Count('"') % 2 == 0).FromText(line);
        var cells = new List<string>();
        for (int column = 0, count = reader.MoveNext() ? reader.Current.ColCount : 0; column < count; column++)
        {
            var cell = reader.Current[column].Span;
            if (delimiter != Whitespace || !cell.IsEmpty)
            {
                cells.Add(Text(cell));
            }
        }

        return [.. cells];
    }

    public static string Text(ReadOnlySpan<char> cell) => Content(cell).ToString();

    /// <summary>A cell without the padding and the quotes around it.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell)
    {
        if (cell is [> '"' and < '\u007f', ..] and [.., > '"' and < '\u007f'])
        {
            return cell;
        }

        cell = Trim(cell);
        if (cell is not ['"', .. var inner, '"'])
        {
            return cell;
        }

        return Trim(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner);
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public static int Filled(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    // Besides white space: byte-order marks of joined files, zero-width spaces from web pages, and the end-of-file mark of DOS.
    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell) => cell.Trim().Trim("\uFEFF\u200B\u001A").Trim();
}
