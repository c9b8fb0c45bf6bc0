using System.Globalization;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Finds the first line that is a header over rows of points, or is itself such a row.</summary>
internal sealed class TableFinder(string path, TextHead head, ColumnChoices choices)
{
    private const string ByNumber = "Give the columns by number, as in --columns chromosome=1,position=2,value=3, or add a header.";
    private const int RowsToConfirm = 5;

    private static readonly char[] Delimiters = ['\t', ',', ';', '|', Cells.Whitespace];

    private readonly List<(long Number, string Text)> lines = [.. head.Lines.Where(line => !TextHead.IsDirective(line.Text))];
    private readonly bool chromosomeInPath = PathNames.Partition(path, ColumnRole.Chromosome, choices) is not null;

    public TableShape Find()
    {
        if (head.HasSamHeader && lines is [var first, ..] && first.Text.Split('\t') is { Length: >= 11 } fields && IsWhole(fields[1]))
        {
            throw new UserErrorException($"{path}: this is a SAM file of aligned reads, {ForeignFiles.CountReads}");
        }

        TableShape? unconfirmed = null;
        for (var index = 0; index < lines.Count; index++)
        {
            foreach (var delimiter in Delimiters.Where(d => lines[index].Text.Contains(d) || (d == Cells.Whitespace && lines[index].Text.Contains('\t'))))
            {
                var cells = Split(index, delimiter);
                if (LociColumn(index, delimiter, cells) is { } loci)
                {
                    return WithHeader(index, delimiter, cells) with { Loci = loci };
                }

                if (PositionColumn(cells) is { } position && !IsComment(index, cells[position]))
                {
                    if (NumberReader.IsNumber(cells[position]))
                    {
                        return Headerless(index, delimiter, [.. Enumerable.Range(1, Cells.Filled(cells)).Select(number => $"{number}")]);
                    }

                    if (Confirms(index, delimiter, cells, position))
                    {
                        RefuseRowsAbove(index, delimiter, row => Cells.Filled(row) == Cells.Filled(cells) && IsWhole(row[position]) && row.Count(IsValue) > 1);
                        return WithHeader(index, delimiter, cells);
                    }

                    if (unconfirmed is null or { Delimiter: Cells.Whitespace } && !(IsComment(index) && index + 1 < lines.Count))
                    {
                        unconfirmed = WithHeader(index, delimiter, cells);
                    }
                }
                else if (unconfirmed is null or { Delimiter: Cells.Whitespace } && !IsComment(index)
                    && PlaceNames(index, delimiter, cells) is { } place)
                {
                    RefuseRowsAbove(
                        index, delimiter, row => row.Length > 2 && (row[0] == cells[0] || row[1..3].All(IsWhole)));
                    return Unheaded(index, delimiter, Cells.Filled(cells), place);
                }
            }
        }

        // The rows under such a header will be refused by line, which says more than anything here could.
        return unconfirmed ?? throw NoTable();
    }

    private static bool IsWhole(string cell) => cell.Length > 0 && char.IsAsciiDigit(cell[0]) && NumberReader.IsNumber(cell);

    private static bool IsValue(string cell) => NumberReader.IsNumber(cell) || NumberReader.IsMissing(cell);

    private static bool IsInterval(string[] cells) => cells.Length >= 4 && IsWhole(cells[1]) && IsWhole(cells[2]) && cells.Skip(3).Any(IsValue);

    private bool IsComment(int index) => lines[index].Text.AsSpan().TrimStart(" \"").StartsWith('#');

    /// <summary>A comment may be the header, as in BED files, but never a row.</summary>
    private bool IsComment(int index, string position) => IsComment(index) && NumberReader.IsNumber(position);

    private string[] Split(int index, char delimiter)
    {
        var cells = Cells.Split(IsComment(index) ? lines[index].Text.TrimStart('#') : lines[index].Text, delimiter);
        return cells.Length > 0 ? cells : [""];
    }

    private IEnumerable<string[]> Following(int index, char delimiter) =>
        Enumerable.Range(index + 1, lines.Count - index - 1).Where(i => !IsComment(i)).Select(i => Split(i, delimiter));

    /// <summary>The column of positions, if these cells could name the columns.</summary>
    private int? PositionColumn(string[] cells)
    {
        int? Chosen(ColumnRole role) => choices[role] is { } column ? ColumnMap.IndexOf(cells, column) : null;
        int? Named(ColumnRole role) => Array.FindIndex(cells, cell => ColumnNames.RoleOf(cell) == role) is >= 0 and var index ? index : null;

        return (Chosen(ColumnRole.Chromosome) ?? Named(ColumnRole.Chromosome)) is null && !chromosomeInPath ? null
            : Chosen(ColumnRole.Position) ?? Chosen(ColumnRole.Start) ?? Named(ColumnRole.Start) ?? Named(ColumnRole.Position);
    }

    /// <summary>The column of whole places, if these cells name one and no column of chromosomes.</summary>
    private int? LociColumn(int index, char delimiter, string[] header)
    {
        // The first rows of an array's table are control spots.
        const int RowsToSearch = 200;
        var chosen = choices[ColumnRole.Position] is { } name ? ColumnMap.IndexOf(header, name) : null;
        var candidates = Enumerable.Range(0, header.Length)
            .Where(i => chosen is null ? ColumnNames.MayHoldLoci(header[i]) : i == chosen)
            .ToList();
        if (candidates.Count == 0 || choices[ColumnRole.Chromosome] is not null || header.Any(cell => Locus.Is(cell))
            || header.Any(cell => ColumnNames.RoleOf(cell) == ColumnRole.Chromosome))
        {
            return null;
        }

        var rows = Following(index, delimiter).Take(RowsToSearch).ToList();
        bool HoldsLoci(int i) => rows.Count(row => row.Length == header.Length && Locus.Is(row[i])) * 2 > rows.Count;

        var isHeader = rows is [var first, ..] && first.Any(IsValue) && Cells.Filled(header) > 1;
        return isHeader ? candidates.Where(HoldsLoci).Cast<int?>().FirstOrDefault() : null;
    }

    /// <summary>The names of the first columns, if these cells begin rows of depths or of intervals.</summary>
    private string[]? PlaceNames(int index, char delimiter, string[] cells) =>
        IsBaseByBase(Following(index, delimiter).Prepend(cells)) ? ["chromosome", "position"]
        : IsInterval(cells) && Following(index, delimiter).Take(1).All(IsInterval) ? ["chromosome", "start", "end"]
        : null;

    /// <summary>Whether the second column mostly rises by one, and the third is no end that rises with it.</summary>
    private static bool IsBaseByBase(IEnumerable<string[]> lines)
    {
        const int RowsToJudge = 200;
        const NumberStyles Spellings = NumberStyles.Float | NumberStyles.AllowThousands;
        static long? Whole(string[] row, int i) =>
            row.Length > 2 && long.TryParse(row[i], Spellings, CultureInfo.InvariantCulture, out var n) ? n : null;

        var rows = lines.Select(row => (Position: Whole(row, 1), Next: Whole(row, 2)))
            .TakeWhile(row => row is (not null, not null))
            .Take(RowsToJudge)
            .ToList();
        var pairs = rows.Zip(rows.Skip(1)).ToList();
        var steps = pairs.Count(pair => pair.Second.Position == pair.First.Position + 1);
        var ends = pairs.Count(pair => pair.First.Next >= pair.First.Position && pair.Second.Next > pair.First.Next);
        return steps > 1 && steps * 2 > pairs.Count && ends < pairs.Count * 0.9;
    }

    /// <summary>A title can mention chromosomes and positions too, but it has no rows of its own width under it.</summary>
    private bool Confirms(int index, char delimiter, string[] header, int position)
    {
        var rows = Following(index, delimiter).Take(RowsToConfirm).ToList();
        return rows.Count < 2 * rows.TakeWhile(row => !IsAnotherHeader(row)).Count(row =>
            (row.Length >= Cells.Filled(header) && Cells.Filled(row) <= header.Length && IsWhole(row[position]))
            || (row.Length == header.Length + 1 && IsWhole(row[position + 1])));
    }

    /// <summary>Sorting a file moves its header down, and damage can disguise a first row. Neither makes the lines above titles.</summary>
    private void RefuseRowsAbove(int index, char delimiter, Func<string[], bool> looksLikeRow)
    {
        if (Enumerable.Range(0, index).FirstOrDefault(i => !IsComment(i) && looksLikeRow(Split(i, delimiter)), -1) is >= 0 and var above)
        {
            throw new UserErrorException(
                $"{path}: line {lines[above].Number} looks like a row, but the table begins at line {lines[index].Number}: {MessageText.Quote(lines[above].Text)}. Correct or remove it, or move the header to the top.");
        }
    }

    private static bool IsAnotherHeader(string[] row) => row.Any(cell => ColumnNames.RoleOf(cell) is ColumnRole.Position or ColumnRole.Start);

    private TableShape WithHeader(int index, char delimiter, string[] header)
    {
        var rows = Following(index, delimiter).ToList();

        // R leaves out the header's cell over the row names. A decimal comma between commas also adds a cell, but then the first is not unique.
        var hasRowNames = rows.Count > 0 && rows.TrueForAll(row => row.Length == header.Length + 1) && rows.Exists(row => row[^1].Length > 0)
            && rows.DistinctBy(row => row[0]).Count() == rows.Count;
        var width = Math.Max(Cells.Filled(header), Math.Min(header.Length, rows.Select(Cells.Filled).DefaultIfEmpty().Min()));
        string[] names = hasRowNames ? ["", .. header] : header[..width];
        return Shape(index, delimiter, names, hasHeader: true, rows);
    }

    private TableShape Headerless(int index, char delimiter, string[] names) =>
        Shape(index, delimiter, names, hasHeader: false, [Split(index, delimiter), .. Following(index, delimiter)]);

    private TableShape Shape(int index, char delimiter, string[] names, bool hasHeader, List<string[]> rows)
    {
        var padded = rows.Where(row => row.Length >= names.Length).Select(row => row[..names.Length]).ToList();

        // Programs that write tabs do not quote, so there a stray quote in a gene's description must not swallow the lines after it.
        var quotes = delimiter != '\t' || lines.Skip(index).Any(line => line.Text.StartsWith('"') || line.Text.Contains("\t\"", StringComparison.Ordinal));
        return new TableShape(delimiter, names, hasHeader, lines[index].Number - (hasHeader ? 0 : 1), Enumerable.Range(0, index).Count(i => !IsComment(i)), padded, quotes);
    }

    /// <summary>Reads a table with no header as beginning with its place, if nothing speaks against that.</summary>
    private TableShape Unheaded(int index, char delimiter, int width, string[] place)
    {
        var filled = Following(index, delimiter).Take(RowsToConfirm).Select(Cells.Filled);
        width = Math.Max(Math.Max(width, place.Length + 1), filled.DefaultIfEmpty().Min());
        if (index > 0 && !IsComment(index - 1) && Split(index - 1, delimiter) is var above
            && Cells.Filled(above) == width && !above.Any(NumberReader.IsNumber))
        {
            throw Unnamed(above);
        }

        if (index > 0 && lines[index - 1].Text.StartsWith('"') && lines[index].Text.AsSpan().Count('"') % 2 == 1)
        {
            throw new UserErrorException(
                $"{path}: line {lines[index - 1].Number} opens a quote that the first row closes. Join the two lines.");
        }

        var numbers = Enumerable.Range(1, width).Skip(place.Length).Select(number => $"{number}");
        var shape = Headerless(index, delimiter, [.. place, .. numbers]);

        // With a sample in front, or no end, the same cells would give other intervals.
        var distinctStarts = shape.Rows.DistinctBy(row => (row[0], row[1])).Count();
        return choices.Values.Count > 0 || distinctStarts * 4 >= shape.Rows.Count || head.HasTrack
            ? shape
            : throw new UserErrorException(
                $"{path}: line {lines[index].Number} starts a table of {width} columns with no header, which is not "
                + $"laid out like bedGraph or mosdepth. {ByNumber}");
    }

    private UserErrorException Unnamed(string[] header)
    {
        var map = new ColumnMap(path, header, choices);
        map.RefuseSegments();
        return map.Missing(map.Chromosome is null && !chromosomeInPath ? ColumnRole.Chromosome : ColumnRole.Position);
    }

    private UserErrorException NoTable()
    {
        for (var index = 0; index < lines.Count; index++)
        {
            var delimiter = Delimiters.FirstOrDefault(lines[index].Text.Contains, Cells.Whitespace);
            var cells = Split(index, delimiter);
            if (IsComment(index) || cells.Length < 2 || !Following(index, delimiter).Take(1).All(row => row.Length - cells.Length is 0 or 1))
            {
                continue;
            }

            return cells.Any(NumberReader.IsNumber)
                ? new($"{path}: line {lines[index].Number} starts a table with no header that names a chromosome and a position. {ByNumber}")
                : Unnamed(cells);
        }

        return new UserErrorException(lines.Count == 0
            ? $"{path}: the file holds no points. Give a table with a chromosome, a position and a value on each line."
            : $"{path}: no table of points was found; line {lines[0].Number} is {MessageText.Quote(lines[0].Text)}. Give a table with chromosome, position and value columns.");
    }
}
