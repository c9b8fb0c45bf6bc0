using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>The first lines of a text file, from which its layout is found.</summary>
internal sealed partial class TextHead
{
    private const int MaxLines = 1200;
    private const int MaxCharacters = 2_000_000;

    private readonly List<(long Number, string Text)> lines = [];
    private readonly HashSet<string> readGroupSamples = [];

    public TextHead(TextFile file)
    {
        var characters = 0L;
        while (lines.Count < MaxLines && (characters < MaxCharacters || lines.Count < 10) && file.ReadLine() is { } line)
        {
            if (SamHeader().IsMatch(line))
            {
                HasSamHeader = true;
                AddReadGroup(line);
            }
            else if (line.AsSpan().ContainsAnyExcept(" \t,;\"") && !(lines.Count > MaxLines / 2 && line.StartsWith('#')))
            {
                lines.Add((file.LineNumber, line));
                characters += line.Length;
            }
        }
    }

    /// <summary>Lines that hold something, other than those of a SAM header.</summary>
    public IReadOnlyList<(long Number, string Text)> Lines => lines;

    public bool HasSamHeader { get; }

    /// <summary>The samples named by <c>@RG</c> lines.</summary>
    public IReadOnlyCollection<string> ReadGroupSamples => readGroupSamples;

    public bool IsWiggle => lines.Exists(line => WiggleSection().IsMatch(line.Text));

    public bool HasTrack => lines.Exists(line => IsTrack(line.Text));

    /// <summary>IGV's own format counts from 0, unless its track line says otherwise.</summary>
    public CoordinateBase? IgvCoordinates => lines.Select(line => IgvTrack().Match(line.Text)).FirstOrDefault(match => match.Success) is { } track
        ? track.Groups[1].Value == "1" ? CoordinateBase.OneBased : CoordinateBase.ZeroBased
        : null;

    public static bool IsTrack(ReadOnlySpan<char> line) => TrackLine().IsMatch(line);

    /// <summary>Whether a line is for a genome browser, and holds no data.</summary>
    public static bool IsDirective(ReadOnlySpan<char> line) => IsTrack(line) || BrowserLine().IsMatch(line);

    public static string? TrackName(string line) => TrackNameSetting().Match(line.Replace("\"\"", "\"", StringComparison.Ordinal)) is { Success: true } match ? match.Groups["name"].Value : null;

    private void AddReadGroup(string line)
    {
        // A spreadsheet may have put its own delimiter in place of the tabs.
        var delimiter = line[line.IndexOf('@') + 3] is '"' ? line[line.IndexOf('@') + 4] : line[line.IndexOf('@') + 3];
        var cells = delimiter == Cells.Whitespace ? SpacedTag().Split(line.TrimEnd()) : Cells.Split(line, delimiter);
        if (cells[0] == "@RG")
        {
            readGroupSamples.UnionWith(cells.Where(cell => cell.Length > 3 && cell.StartsWith("SM:", StringComparison.Ordinal)).Select(cell => cell[3..]));
        }
    }

    [GeneratedRegex("""^"?@(HD|SQ|RG|PG|CO)"?[\t,; ]""")]
    private static partial Regex SamHeader();

    [GeneratedRegex(" +(?=[A-Z]{2}:)")]
    private static partial Regex SpacedTag();

    [GeneratedRegex("""^[\s"]*(fixed|variable)Step\s""", RegexOptions.IgnoreCase)]
    private static partial Regex WiggleSection();

    [GeneratedRegex("""^[\s"]*track(\s*$|\s+\w+=)""", RegexOptions.IgnoreCase)]
    private static partial Regex TrackLine();

    [GeneratedRegex("""^[\s"]*browser\s+(position|hide|dense|pack|squish|full)\b""", RegexOptions.IgnoreCase)]
    private static partial Regex BrowserLine();

    [GeneratedRegex("""^"?#track\b.*\bcoords=([01])""")]
    private static partial Regex IgvTrack();

    [GeneratedRegex("""\bname=("(?<name>[^"]+)"|'(?<name>[^']+)'|(?<name>[^\s"']+))""")]
    private static partial Regex TrackNameSetting();
}
