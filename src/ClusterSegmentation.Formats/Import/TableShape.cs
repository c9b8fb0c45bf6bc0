using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Where the table is in a text file, and how its lines are cut.</summary>
/// <param name="Delimiter">What separates cells.</param>
/// <param name="Names">The columns' names, which are made up if there is no header.</param>
/// <param name="HasHeader">Whether the file names its columns.</param>
/// <param name="LinesBefore">How many lines come before the first row.</param>
/// <param name="Titles">How many of those are neither blank, comments nor the header.</param>
/// <param name="Rows">The first rows, padded to one cell for each name.</param>
/// <param name="Quotes">Whether a quote hides the delimiters that follow it.</param>
internal sealed record TableShape(
    char Delimiter,
    string[] Names,
    bool HasHeader,
    long LinesBefore,
    int Titles,
    IReadOnlyList<string[]> Rows,
    bool Quotes)
{
    /// <summary>The column that holds whole places, in a table with no column of chromosomes.</summary>
    public int? Loci { get; init; }

    /// <summary>The names as they are compared.</summary>
    public HashSet<string> Keys => field ??= [.. Names.Select(ColumnNames.Normalise)];

    /// <summary>
    /// A letter for what each column holds: <c>i</c> whole numbers, <c>n</c> other numbers, <c>l</c> places such as
    /// chr1:1-100, <c>s</c> strands, <c>x</c> nothing, <c>t</c> other text.
    /// </summary>
    public string Letters => field ??= string.Concat(Enumerable.Range(0, Names.Length).Select(LetterOf));

    public IEnumerable<string> Column(int index) => Rows.Select(row => row[index]);

    /// <summary>The cells that are not missing.</summary>
    public IEnumerable<string> Present(int index) => Column(index).Where(cell => !NumberReader.IsMissing(cell));

    /// <summary>pandas writes a count of 7 as 7.0.</summary>
    private static bool IsWhole(string cell) =>
        (cell is [.. var digits, '.', '0'] ? digits : cell).All(char.IsAsciiDigit);

    /// <summary>Whether nearly each is one more than the last, as the names from bedtools makewindows are.</summary>
    private static bool NumbersRows(List<string> cells) => cells.Count >= 10
        && cells.Zip(cells.Skip(1)).Count(pair => long.TryParse(pair.First, out var n) && pair.Second == $"{n + 1}")
            >= 0.9 * (cells.Count - 1);

    private char LetterOf(int column)
    {
        const int CellsToJudge = 200;
        var cells = Present(column).Take(CellsToJudge).ToList();

        // A spreadsheet may have put separators among the digits of a position.
        var isPlace = ColumnNames.RoleOf(Names[column]) is ColumnRole.Position or ColumnRole.Start or ColumnRole.End;
        return isPlace ? 'i'
            : cells.TrueForAll(cell => cell == "+") && Column(column).Any(cell => cell is "+" or "-") ? 's'
            : cells.Count == 0 ? 'x'
            : !HasHeader && NumbersRows(cells) ? 't'
            : cells.TrueForAll(IsWhole) ? 'i'
            : cells.TrueForAll(NumberReader.IsNumber) ? 'n'
            : cells.TrueForAll(cell => Locus.Is(cell)) ? 'l'
            : 't';
    }
}
