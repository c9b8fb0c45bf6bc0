using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Sheets;

internal enum Sex
{
    Unknown,
    Female,
    Male,
}

/// <summary>What a sheet says of one sample. Whatever it leaves out is null.</summary>
internal sealed record SheetRow(string Sample)
{
    public string? Patient { get; init; }

    /// <summary>The name of its matched normal.</summary>
    public string? Normal { get; init; }

    public Sex Sex { get; init; }

    public Pins Pins { get; init; }
}

/// <summary>A table with a row for each sample, as any spreadsheet may have saved it.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Rows">By sample, in the file's order.</param>
/// <param name="Unused">Its columns that have no meaning here.</param>
internal sealed partial record SampleSheet(
    string Path, OrderedDictionary<string, SheetRow> Rows, IReadOnlyList<string> Unused)
{
    private static readonly Dictionary<string, Field> Fields = ColumnNames.Table(
        (Field.Sample, "sample samples sampleid samplename tumorsamplebarcode tumor tumour tumorsample tumoursample "
            + "tumorid tumourid"),
        (Field.Patient, "patient patientid subject subjectid individual individualid case caseid"),
        (Field.Normal, "normal normalsample normalid normalname matchednormal matchednormsamplebarcode control"),
        (Field.Sex, "sex gender"),
        (Field.Purity, "purity tumorpurity tumourpurity"),
        (Field.Ploidy, "ploidy tumorploidy tumourploidy"));

    private enum Field
    {
        Sample,
        Patient,
        Normal,
        Sex,
        Purity,
        Ploidy,
    }

    /// <summary>Of the samples that have any.</summary>
    public Dictionary<string, Pins> Pins =>
        Rows.Values.Where(row => row.Pins != default).ToDictionary(row => row.Sample, row => row.Pins);

    /// <exception cref="UserErrorException">It cannot be read, or contradicts itself.</exception>
    public static SampleSheet Read(string path, Encoding? encoding)
    {
        using var file = TextFile.Open(InputBytes.Of(path), encoding);
        var (delimiter, names) = FindHeader(file);
        var columns = new Dictionary<Field, int>();
        foreach (var (column, name) in names.Index())
        {
            if (FieldOf(name) is { } field && !columns.TryAdd(field, column))
            {
                throw file.Fault(
                    file.LineNumber,
                    $"has both {MessageText.List([names[columns[field]], name])}, which mean the same. Remove one.");
            }
        }

        var rows = new OrderedDictionary<string, SheetRow>();
        while (ReadRecord(file) is { } line)
        {
            var cells = Cells.Split(line, delimiter);
            if (Cells.Filled(cells) == 0 || IsComment(cells) || cells.SequenceEqual(names))
            {
                continue;
            }

            var row = ReadRow(file, cells, names.Length, columns);
            if (!rows.TryAdd(row.Sample, row) && rows[row.Sample] != row)
            {
                throw file.Fault(
                    file.LineNumber, $"names {MessageText.Quote(row.Sample)} again, with other cells. Keep one row.");
            }
        }

        return rows.Count > 0
            ? new SampleSheet(path, rows, [.. names.Where(name => name != "" && FieldOf(name) is null)])
            : throw new UserErrorException($"{path}: the sheet has a header but no rows. Add a row for each sample.");
    }

    /// <summary>A quoted note may span lines. A quote inside a cell, as for inches, opens nothing.</summary>
    private static string? ReadRecord(TextFile file)
    {
        var first = file.LineNumber + 1;
        var record = file.ReadLine();
        while (record is not null && record.AsSpan().Count('"') % 2 == 1 && OpensQuote().IsMatch(record))
        {
            record += " "
                + (file.ReadLine() ?? throw file.Fault(first, "opens a quote that is never closed. Close it."));
        }

        return record;
    }

    [GeneratedRegex("""(^|[\t,;|])"([^"]|"")*$""")]
    private static partial Regex OpensQuote();

    private static Field? FieldOf(string name) =>
        Fields.TryGetValue(ColumnNames.Normalise(name), out var field) ? field : null;

    /// <summary>A sample may be called #1.</summary>
    private static bool IsComment(string[] cells) =>
        cells[0] is "#" or ['#', ' ' or '#', ..] || (cells[0] is ['#', ..] && Cells.Filled(cells) == 1);

    /// <summary>Passes over titles and comments, and takes the delimiter that shows the most known names.</summary>
    private static (char Delimiter, string[] Names) FindHeader(TextFile file)
    {
        const int MostTitles = 100;
        while (file.LineNumber < MostTitles && file.ReadLine() is { } line)
        {
            var (delimiter, names) = "\t,;| "
                .Select(each => (Delimiter: each, Names: Cells.Split(line, each)))
                .MaxBy(split => split.Names.Count(name => FieldOf(name) is not null));

            // Words of a title may be names of columns too.
            var isProse = delimiter == Cells.Whitespace && names.Any(name => FieldOf(name) is null);
            if (!isProse && names.Any(name => FieldOf(name) == Field.Sample))
            {
                return (delimiter, names);
            }
        }

        throw new UserErrorException(
            $"{file.Path}: no header with a column called sample. A sample sheet is a CSV or TSV with the columns "
            + "sample and any of patient, normal, sex, purity and ploidy.");
    }

    private static SheetRow ReadRow(TextFile file, string[] cells, int width, Dictionary<Field, int> columns)
    {
        UserErrorException Fault(string what) => file.Fault(file.LineNumber, what);
        string? Cell(Field field) =>
            columns.TryGetValue(field, out var column) && column < cells.Length
            && !NumberReader.IsMissing(cells[column])
                ? cells[column]
                : null;

        // A spreadsheet may write 0,6 or 60%.
        double? Number(Field field) => Cell(field) is not { } cell ? null
            : double.TryParse(cell.Replace(',', '.').TrimEnd('%'), CultureInfo.InvariantCulture, out var n)
                ? n / (cell.EndsWith('%') ? 100 : 1)
            : throw Fault($"has {MessageText.Quote(cell)} where a number belongs. Write one, or nothing.");

        if (Cells.Filled(cells) > width)
        {
            throw Fault($"has {Cells.Filled(cells)} cells where the header has {width}. Put quotes around a name.");
        }

        if (cells.Any(cell => cell.Contains('\uFFFD')))
        {
            throw Fault("has a character that is not UTF-8. Name the code page, as in --encoding windows-1252.");
        }

        var row = new SheetRow(Cell(Field.Sample) ?? throw Fault("names no sample. Fill it in, or remove the line."))
        {
            Patient = Cell(Field.Patient),
            Normal = Cell(Field.Normal),

            // A normal's row may give the purity 0, which is no fit to pin.
            Pins = Number(Field.Purity) is 0 ? default : new Pins(Number(Field.Purity), Number(Field.Ploidy)),
            Sex = Cell(Field.Sex)?.ToLowerInvariant() switch
            {
                null or "unknown" or "u" or "0" => Sex.Unknown,

                // A spreadsheet or R may have taken a column of F for a truth value.
                "female" or "f" or "xx" or "woman" or "2" or "false" => Sex.Female,
                "male" or "m" or "xy" or "man" or "1" => Sex.Male,
                var other => throw Fault($"has the sex {MessageText.Quote(other)}. Write male, female or nothing."),
            },
        };
        return row.Normal == row.Sample
            ? throw Fault($"makes {MessageText.Quote(row.Sample)} its own normal. Leave its normal empty.")
            : row.Pins.Problem() is { } problem ? throw Fault($"has {problem}")
            : row;
    }
}
