using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;
using nietras.SeparatedValues;

namespace ClusterSegmentation.Formats.Import;

/// <summary>One pass over the rows of a text table. A line is a row, something known to hold no data, or an error.</summary>
internal sealed partial class TableParser(TextFile file, TableShape shape, TableLayout layout, NumberReader numbers, PointSink sink)
{
    private readonly int[] columns = [.. layout.Extras.Numbers];
    private readonly double[] cells = new double[layout.Extras.Numbers.Count];
    private readonly bool spaced = shape.Delimiter == Cells.Whitespace;

    /// <summary>Where each cell is among the parser's, which counts an empty one between any two spaces.</summary>
    private readonly int[] at = [.. Enumerable.Range(0, shape.Names.Length)];
    private long line = file.LineNumber + 1;
    private int column;

    public void Read()
    {
        foreach (var name in layout.SampleNames)
        {
            try
            {
                sink.Sample(name);
            }
            catch (CellException e)
            {
                throw file.Fault(line - 1, $"has {MessageText.Quote(name)}, {e.Message}");
            }
        }

        using var reader = Cells.Options(shape.Delimiter, shape.Quotes).From(spaced ? new TabsAsSpaces(file.Reader) : file.Reader);
        while (sink.WantsMore && MoveNext(reader))
        {
            var row = reader.Current;
            var height = 1;
            if (shape.Quotes && row.Span.ContainsAny('\r', '\n'))
            {
                RefuseStrayQuote(row);
                height += row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n");
            }

            try
            {
                ReadLine(row);
            }
            catch (CellException e)
            {
                var name = shape.HasHeader ? MessageText.Quote(shape.Names[column]) : $"{column + 1}";
                throw file.Fault(line, $"has {MessageText.Quote(Cells.Content(row[at[column]].Span))} in column {name}, {e.Message}");
            }

            line += height;
        }
    }

    private bool MoveNext(SepReader reader)
    {
        try
        {
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw file.Fault(line, "is too long, or opens a quote that is never closed. Correct the line.");
        }
        catch (Exception e) when (TextFile.Explain(file.Path, e) is { } explained)
        {
            throw explained;
        }
    }

    private void ReadLine(SepReader.Row row)
    {
        var width = spaced ? FindSpacedCells(row) : row.ColCount;
        var fits = width == at.Length || (width > at.Length && !spaced && IsEmptyFrom(row, at.Length));
        if (fits && row[at[layout.Start]].Span is [>= '0' and <= '9', ..] && row[at[0]].Span is not (['#', ..] or ['"', '#', ..] or [' ', ..]))
        {
            ReadPoint(row);
        }
        else if (!HoldsNoData(row, fits))
        {
            if (!fits)
            {
                var hint = shape.Delimiter == ',' && width > at.Length ? "Put quotes around cells that hold commas, such as decimal commas"
                    : "Correct or remove the line; if it is the last, the file may be truncated";
                throw file.Fault(line, $"has {MessageText.Count(width, "cell")} where the table has {at.Length}: {MessageText.Quote(row.Span)}. {hint}.");
            }

            ReadPoint(row);
        }
    }

    private void ReadPoint(SepReader.Row row)
    {
        if (layout.Sample != 0 && Cells.Content(Cell(row, 0)) is "Total" or "TOTAL" or "total" or "Grand Total" or "Sum" or "Average")
        {
            throw new CellException("so it looks like a summary, not a point. Remove the line.");
        }

        if (shape.Loci is { } loci)
        {
            ReadAtLocus(row, Cells.Content(Cell(row, loci)));
            return;
        }

        var start = numbers.Coordinate(Cell(row, layout.Start));
        var end = layout.Map.End is { } endColumn ? numbers.Coordinate(Cell(row, endColumn)) : start;
        if (end >= 0 && end < start)
        {
            throw new CellException($"which is before the start, {start}. Correct the line, or say what the columns are with --columns.");
        }

        var chromosomeName = layout.Map.Chromosome is { } chromosomeColumn ? Cells.Content(Cell(row, chromosomeColumn)) : layout.FixedChromosome;
        if (chromosomeName is "" or "NA" or "#N/A" or PathNames.NullPartition || (start < 0 && NumberReader.IsMissing(chromosomeName)))
        {
            // An unmapped probe has no position either. A blank beside a position is more likely a merged cell.
            sink.Unplaced += chromosomeName.IsEmpty && start > 0 ? throw Blank("chromosome") : 1;
            return;
        }

        ReadValues(row, sink.Chromosome(WithoutZeroFraction(chromosomeName)), start, end);
    }

    private void ReadAtLocus(SepReader.Row row, ReadOnlySpan<char> cell)
    {
        if (!Locus.Is(cell))
        {
            // An array's control spots and unmapped probes have a name here.
            sink.Unplaced++;
            return;
        }

        var locus = new Locus(cell);
        if (locus.End < locus.Start)
        {
            throw new CellException("which ends before it starts. Correct the line.");
        }

        ReadValues(row, sink.Chromosome(locus.Chromosome), locus.Start, locus.End);
    }

    private void ReadValues(SepReader.Row row, int chromosome, long start, long end)
    {
        var sample = layout.SampleNames.Count > 0 ? 0 : PointSink.NoSample;
        if (layout.Sample is { } sampleColumn)
        {
            var name = Cells.Content(Cell(row, sampleColumn));
            sample = name.IsEmpty ? throw Blank("sample") : sink.Sample(name);
        }

        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = columns[i] == ExtraColumns.NoColumn ? double.NaN : numbers.Value(Cell(row, columns[i]));
        }

        layout.Extras.AddUp(cells);
        if (layout.Seqz is var (zygosity, reference, alleles))
        {
            var isReferenceCommoner = Cells.Content(Cell(row, alleles)).StartsWith(Cells.Content(Cell(row, reference)));
            SeqzColumns.Complete(cells, Cells.Content(Cell(row, zygosity)) is "het", isReferenceCommoner);
        }

        var weight = layout.Map.Weight is { } weightColumn ? numbers.Value(Cell(row, weightColumn)) : 1;
        var binClass = layout.Map.BinClass is { } classColumn ? sink.Class(Cells.Content(Cell(row, classColumn))) : -1;
        sink.Add(sample, chromosome, start, end, cells, double.IsFinite(weight) ? weight : double.NaN, binClass);
    }

    /// <summary>pandas writes chromosome 7 as 7.0 once the column has a gap.</summary>
    private static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> name) =>
        name is [>= '1' and <= '9', _, .., '0'] && ZeroFraction().IsMatch(name) ? name[..name.IndexOfAny('.', ',')] : name;

    [GeneratedRegex("^[0-9]+[.,]0+$")]
    private static partial Regex ZeroFraction();

    private static CellException Blank(string what) => new($"but every point needs its {what}. Fill it in on each line; merged cells leave it empty.");

    /// <summary>Remembers the column, for a message about it.</summary>
    private ReadOnlySpan<char> Cell(SepReader.Row row, int index) => row[at[column = index]].Span;

    private bool HoldsNoData(SepReader.Row row, bool fits)
    {
        if (IsEmptyFrom(row, 0))
        {
            return true;
        }

        if (fits && shape.HasHeader && Cells.Content(row[at[layout.Start]].Span).Equals(shape.Names[layout.Start], StringComparison.OrdinalIgnoreCase))
        {
            return IsSameHeader(row) ? true : throw file.Fault(line, "is a second header with other columns. Give each table as a file of its own.");
        }

        if (row.Span.TrimStart(" \t\"").StartsWith('#'))
        {
            // A sample may be called #1, and a spreadsheet writes a missing cell as #N/A.
            var first = fits ? Cells.Content(row[at[0]].Span) : "";
            var isRow = fits && NumberReader.IsNumber(Cells.Text(row[at[layout.Start]].Span));
            var isData = isRow && (first is "#N/A" || (layout.Sample == 0 && first is ['#', not ' ', ..] && !sink.Samples.Contains(first[1..])));
            sink.CommentedOut += isRow && !isData ? 1 : 0;
            return !isData;
        }

        if (TextHead.IsTrack(row.Span))
        {
            sink.BeginTrack(row.Span.ToString());
        }

        return TextHead.IsDirective(row.Span);
    }

    private bool IsSameHeader(SepReader.Row row)
    {
        for (var i = 0; i < at.Length; i++)
        {
            if (!Cells.Content(row[at[i]].Span).TrimStart("# ").Equals(shape.Names[i], StringComparison.OrdinalIgnoreCase))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsEmptyFrom(SepReader.Row row, int first)
    {
        for (var i = first; i < row.ColCount; i++)
        {
            if (!Cells.Content(row[i].Span).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    private int FindSpacedCells(SepReader.Row row)
    {
        var width = 0;
        for (var i = 0; i < row.ColCount; i++)
        {
            if (!row[i].Span.IsEmpty && width++ < at.Length)
            {
                at[width - 1] = i;
            }
        }

        return width;
    }

    /// <summary>A quoted note may span lines. But between two stray quotes lie whole rows, which would vanish into one cell.</summary>
    private void RefuseStrayQuote(SepReader.Row row)
    {
        for (var i = 0; i < row.ColCount; i++)
        {
            var cell = row[i].Span;
            if (cell.ContainsAny('\r', '\n') && (cell.Trim(' ') is not ['"', .., '"'] || (!spaced && cell.Count(shape.Delimiter) >= at.Length - 1)))
            {
                throw file.Fault(line, "opens a quote that it does not close. Remove the quote, or double it inside a quoted cell.");
            }
        }
    }

    private sealed class TabsAsSpaces(TextReader inner) : TextReader
    {
        public override int Read(Span<char> buffer)
        {
            var read = inner.Read(buffer);
            buffer[..read].Replace('\t', ' ');
            return read;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));
    }
}
