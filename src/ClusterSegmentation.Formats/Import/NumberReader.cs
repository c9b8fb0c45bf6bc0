using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A cell cannot be read. The message follows the cell's text in a sentence, and gives the remedy.</summary>
internal sealed class CellException(string message) : Exception(message);

/// <summary>Reads the numbers of one file, which has one decimal mark: the user's, or the first that a number makes certain.</summary>
internal sealed partial class NumberReader(char? chosenMark)
{
    private const char Undecided = '\0';
    private const int ExactDigits = 15;
    private const string Settle = "Pass --decimal comma or --decimal point";

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
    {
        "", "NA", "N/A", "<NA>", "NaN", "-NaN", "null", "None", ".", "-", "---", "\\N",
        "Inf", "+Inf", "Infinity", "+Infinity", "∞", "1.#INF",
        "#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#NAME?", "#NV",
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly double[] Powers = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    private readonly bool chosen = chosenMark is not null;

    public char Mark { get; private set; } = chosenMark ?? Undecided;

    /// <summary>Whether values run into the thousands, as counts and depths do, so that a separator among their digits is expected.</summary>
    public bool LargeValues { get; init; }

    /// <summary>Whether 1.234 is in doubt until another number settles it, as it is where semicolons hint at a decimal comma.</summary>
    public bool DoubtsPoint { get; init; }

    /// <summary>Whether a position was spelt as a spreadsheet does when it rounds one.</summary>
    public bool SawRoundedCoordinate { get; private set; }

    /// <summary>Whether a cell is one of the words that stand where no finite number does.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingWords.Contains(cell) || IsMinusInfinity(cell);

    /// <summary>The logarithm of 0, as R, Python, Java, .NET and C print it.</summary>
    private static bool IsMinusInfinity(ReadOnlySpan<char> cell) =>
        cell is ['-' or '\u2212', _, ..]
        && cell[1..].ToString().ToUpperInvariant() is "INF" or "INFINITY" or "∞" or "1.#INF";

    /// <summary>Whether a cell is a number under either decimal mark.</summary>
    public static bool IsNumber(string cell) => Parse(cell, '.', grouped: true) is not null || Parse(cell, ',', grouped: true) is not null;

    /// <summary>Takes the decimal mark from a cell that can be read with only one.</summary>
    public void Learn(string cell)
    {
        if (Mark == Undecided && cell.AsSpan().ContainsAny('.', ','))
        {
            Mark = (Parse(cell, '.', grouped: true), Parse(cell, ',', grouped: true)) switch
            {
                (not null, null) => '.',
                (null, not null) => ',',
                _ => Undecided,
            };
        }
    }

    /// <summary>Positions with decimals would all have them, so where only the large ones have a point, it marks thousands.</summary>
    public void LearnFromPositions(IReadOnlyList<string> cells)
    {
        if (Mark == Undecided && cells.Any(cell => cell.Length is > 0 and <= 3 && cell.All(char.IsAsciiDigit)) && cells.Any(cell => cell.Contains('.') && Grouped().IsMatch(cell)))
        {
            Mark = ',';
        }
    }

    /// <summary>The value of a cell, or NaN for one that is missing or plus infinity.</summary>
    public double Value(ReadOnlySpan<char> cell) => TryPlain(cell, out var value) ? value : OtherValue(Cells.Content(cell));

    /// <summary>A position, or -1 for one that is missing.</summary>
    public long Coordinate(ReadOnlySpan<char> cell)
    {
        var number = 0L;
        foreach (var character in cell)
        {
            if (!char.IsAsciiDigit(character))
            {
                return OtherCoordinate(Cells.Content(cell));
            }

            number = (number * 10) + (character - '0');
        }

        return cell.Length is > 0 and <= ExactDigits ? number : OtherCoordinate(cell);
    }

    /// <summary>Up to 15 digits and their power of ten are both exact doubles, so one division rounds correctly.</summary>
    private bool TryPlain(ReadOnlySpan<char> cell, out double value)
    {
        var negative = cell is ['-', ..];
        var (digits, markAt, mantissa) = (0, -1, 0L);
        value = 0;
        foreach (var character in negative ? cell[1..] : cell)
        {
            if (char.IsAsciiDigit(character))
            {
                mantissa = (mantissa * 10) + (character - '0');
                digits++;
            }
            else if (character == Mark && markAt < 0 && Mark != Undecided)
            {
                markAt = digits;
            }
            else
            {
                return false;
            }
        }

        if (digits is 0 or > ExactDigits)
        {
            return false;
        }

        value = mantissa / Powers[markAt < 0 ? 0 : digits - markAt];
        value = negative ? -value : value;
        return true;
    }

    private double OtherValue(ReadOnlySpan<char> cell)
    {
        // Full-precision numbers, as R and pandas write them, are too common for the slow road below.
        if (Mark == '.' && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return value < double.PositiveInfinity ? value : double.NaN;
        }

        if (IsMissing(cell))
        {
            return IsMinusInfinity(cell) ? double.NegativeInfinity : double.NaN;
        }

        var text = cell.ToString();
        Learn(text);
        if (Mark == Undecided && text.AsSpan().ContainsAny('.', ',') && IsNumber(text))
        {
            Mark = (text.Contains(',') ? LargeValues : !DoubtsPoint) ? '.' : throw Ambiguous();
        }

        var mark = Mark == Undecided ? '.' : Mark;
        return Parse(text, mark, grouped: chosen || LargeValues || text.Contains(mark) || !text.AsSpan().ContainsAny('.', ',')) is { } parsed
            ? double.IsFinite(parsed) ? parsed : double.NaN
            : throw Unreadable(text, "a number", "Correct it, or write NA for a missing value.");
    }

    private long OtherCoordinate(ReadOnlySpan<char> cell)
    {
        if (IsMissing(cell))
        {
            return -1;
        }

        var text = cell.ToString();
        Learn(text);

        // Of the two readings of 1,234 only one is whole, but 50.000 is whole under both.
        var readings = (Mark == Undecided ? ".," : $"{Mark}").Select(mark => Parse(text, mark, grouped: true)).OfType<double>().Where(double.IsInteger).Distinct().ToList();
        if (readings.Count > 1 && text.Contains('.'))
        {
            throw Ambiguous();
        }

        SawRoundedCoordinate |= text.Contains("E+", StringComparison.Ordinal) && text.AsSpan().ContainsAny('.', ',');
        return readings is [>= 0 and <= ShardReader.MaxCoordinate and var position, ..]
            ? (long)position
            : throw Unreadable(text, "a position", "A position is a whole number of bases, 0 or more; correct or remove the line, or check --columns.");
    }

    private static CellException Ambiguous() => new($"which may have a decimal mark or a thousands separator. {Settle}.");

    private CellException Unreadable(string text, string expected, string remedy) => new(
        text.Contains('\uFFFD') ? "with a character that is not UTF-8. Name the file's code page, as in --encoding windows-1252."
        : Mark != Undecided && text.Contains(Mark == '.' ? ',' : '.') && IsNumber(text)
            ? $"but the file's decimal mark was taken to be a {(Mark == '.' ? "point" : "comma")}. {Settle}, and use one mark throughout."
        : $"which is not {expected}. {remedy}");

    private static double? Parse(string text, char mark, bool grouped)
    {
        text = text.Replace('\u2212', '-');
        var other = mark == '.' ? ',' : '.';
        if (grouped && Grouped().Match(text) is { Success: true } match && match.Groups[1].Value[0] != mark)
        {
            text = match.Value.Replace(match.Groups[1].Value, "", StringComparison.Ordinal) + text[match.Length..];
        }

        return !text.Contains(other) && text.AsSpan().ContainsAnyInRange('0', '9') && !text.Contains('\0')
            && double.TryParse(text.Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,.' \u00A0\u202F\u2019])[0-9]{3}(?:\1[0-9]{3})*(?=$|[.,][0-9]*$)")]
    private static partial Regex Grouped();
}
