using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A table's columns of values, each with the sample that its name gives, and what they hold.</summary>
internal sealed record ValueColumns(IReadOnlyList<(int Column, string? Sample)> Columns, ValueRule Rule)
{
    /// <summary>Whether the tool's layout picked them.</summary>
    public bool AreTools { get; init; }

    public string? Warning { get; init; }
}

/// <summary>
/// Finds a text table's values: the user's choice, the tool's column, the best named measurement, or else the samples
/// of a wide table. A measurement is never taken for a sample.
/// </summary>
internal sealed partial class ValueFinder(string path, TableShape shape, ColumnMap map, ColumnChoices choices)
{
    private const int CellsToJudge = 50;

    /// <summary>Among more columns, an odd one is more likely a failed sample than another quantity.</summary>
    private const int MostMeasurements = 12;

    /// <summary>The free columns of numbers, less those known to describe the bins.</summary>
    private List<int> Numeric => field ??= [.. map.Spare.Where(HoldsValues)];

    /// <summary>Whether the user or the header says which columns they are, so that the table is not wide.</summary>
    public bool HasNamedValues => map.ValueWasChosen || map.Spare.Any(IsNamed) || Numeric.Exists(IsMeasurement);

    /// <param name="tool">The table's layout, if it is known.</param>
    /// <param name="isOneSample">Whether something other than the header says whose the values are.</param>
    public ValueColumns Find(ToolLayout? tool, bool isOneSample)
    {
        if (tool?.Refusal is { } refusal && !map.ValueWasChosen)
        {
            throw new UserErrorException(
                $"{path}: this is a table of {tool.Name}. {refusal}, or name a column with --columns value=NAME.");
        }

        var found = map.ValueWasChosen ? Chosen(tool) : OfTool(tool) ?? Measurement(isOneSample) ?? Wide();
        if (found.Columns.Count > 1 && isOneSample)
        {
            throw map.ValueWasChosen
                ? new($"{path}: the file names its samples, so it has one column of values. Give one in --columns.")
                : Missing();
        }

        var isOpen = found.Rule == ValueRule.Unnamed && tool is { Values: [], Rule: not null };
        return isOpen ? found with { Rule = tool!.Rule!.Value } : found;
    }

    private static ValueRule RuleOf(Measure measure) => measure switch
    {
        Measure.Log2 => ValueRule.Log2,
        Measure.Log10 => ValueRule.Log10,
        Measure.Count => ValueRule.Count,
        Measure.Depth => ValueRule.Depth,
        Measure.Ratio or Measure.CopyNumber => ValueRule.Ratio,
        Measure.Linear => ValueRule.Linear,
        _ => ValueRule.AsGiven,
    };

    private ValueRule RuleOf(int column) => (ColumnNames.MeasureOf(shape.Names[column]), QuantityOf(column)) switch
    {
        (_, { IsBareLog: true }) => ValueRule.BareLog,
        ({ } named, _) => RuleOf(named),
        (_, { Measure: Measure.Count or Measure.Depth }) => ValueRule.Coverage,
        (_, { Measure: { } measure and not Measure.Signal }) => RuleOf(measure),
        _ => ValueRule.Unnamed,
    };

    private ValueColumns Chosen(ToolLayout? tool)
    {
        var columns = map.ChosenValues;
        var first = columns[0];
        var isTools = tool is { Rule: not null, Values: [_, ..] }
            && tool.FindValues(shape, columns).Count == columns.Count;
        var rule = choices.StatedMeasure is { } stated ? RuleOf(stated)
            : isTools ? tool!.Rule!.Value
            : RuleOf(first) is var named && named is ValueRule.Count or ValueRule.Unnamed && columns.Count == 1
                && shape.HasHeader ? ValueRule.AsGiven
            : named;
        var samples = tool?.FindValues(shape, columns).ToDictionary() ?? [];
        string? SampleOf(int column) =>
            samples.GetValueOrDefault(column) ?? (columns.Count > 1 && shape.HasHeader ? shape.Names[column] : null);

        return new ValueColumns([.. columns.Select(column => (column, SampleOf(column)))], rule);
    }

    private ValueColumns? OfTool(ToolLayout? tool)
    {
        if (tool?.FindValues(shape, map.Spare) is not [var first, ..] columns)
        {
            return null;
        }

        // A column of remarks is no sample, whatever its name.
        columns.RemoveAll(other => other != first && shape.Present(other.Column).Any()
            && !shape.Present(other.Column).Any(NumberReader.IsNumber));
        if (shape.HasHeader && columns.Count > 1 && columns.Exists(column => column.Sample is null))
        {
            throw map.Rivals(ColumnRole.Value, columns.Select(column => column.Column));
        }

        return new ValueColumns(columns, tool.Rule ?? RuleOf(first.Column))
        {
            AreTools = true,
            Warning = shape.HasHeader ? null : RequireAlike([.. columns.Select(column => column.Column)]),
        };
    }

    private ValueColumns? Measurement(bool isOneSample)
    {
        var named = map.Spare.Where(IsNamed).ToList();
        var composed = Numeric.FindAll(IsMeasurement);
        if (named.Count + composed.Count == 0)
        {
            return null;
        }

        var best = named.Concat(composed).GroupBy(Rank).MinBy(rivals => rivals.Key)!.ToList();
        var column = named.Contains(best[0]) ? map.FindValue()!.Value.Column
            : best is [var only] ? only
            : throw map.Rivals(ColumnRole.Value, best);

        // A well-known name outweighs other numbers beside it. A vague or unusual one does not.
        var others = Numeric.FindAll(other => !IsNamed(other) && QuantityOf(other) is not { Stem: "" });
        var isVague = ColumnNames.MeasureOf(shape.Names[column]) >= Measure.Depth;
        if (!isOneSample && (named.Count == 0 ? others.Count > 0 : isVague && others.Count > 1))
        {
            throw new UserErrorException(
                $"{path}: the values may be column {Quote(column)}, or "
                + $"{MessageText.List(others.Select(i => shape.Names[i]))} may be samples. "
                + $"Pass {map.Option(ColumnRole.Value, [column])} for the first, or "
                + $"{map.Option(ColumnRole.Ignore, named.Concat(composed))} for the second.");
        }

        return new ValueColumns([(column, null)], RuleOf(column));
    }

    /// <summary>Logarithms, ratios, coverage, the rest; then corrected before raw; then the usual spelling.</summary>
    private (Measure, Treatment, bool) Rank(int column)
    {
        var named = ColumnNames.MeasureOf(shape.Names[column]);
        var kind = (named ?? QuantityOf(column)!.Measure!.Value) switch
        {
            Measure.Log10 => Measure.Log2,
            Measure.Depth => Measure.Count,
            var other => other,
        };
        return (kind, named is null ? QuantityOf(column)!.Treatment : Treatment.Plain, named is null);
    }

    private ValueColumns Wide()
    {
        var columns = OneQuantity(Numeric.FindAll(column => QuantityOf(column) is not { Stem: "" }));

        // With no header, only the user's word on the other columns makes these the values, and only counts several.
        var isOpen = !shape.HasHeader
            && (choices.IsEmpty || (columns.Count > 1 && columns.Exists(column => shape.Letters[column] != 'i')));
        if (columns.Count == 0 || isOpen)
        {
            throw Missing();
        }

        // A lone column that names its quantity would give every file of a cohort the same sample.
        var namesSamples = shape.HasHeader && (columns.Count > 1 || QuantityOf(columns[0]) is null);
        return new ValueColumns([.. columns.Select(i => (i, namesSamples ? shape.Names[i] : null))], RuleOf(columns[0]))
        {
            Warning = RequireAlike(columns),
        };
    }

    /// <summary>Where each sample has several quantities, its log ratio or its only measurement.</summary>
    private List<int> OneQuantity(List<int> columns)
    {
        var groups = columns.GroupBy(column => QuantityOf(column)?.Words).Select(group => group.ToList()).ToList();
        if (groups.Count < 2)
        {
            return columns;
        }

        (Measure, Treatment) Merit(List<int> group) => QuantityOf(group[0]) is { } quantity
            ? (quantity.Measure ?? Measure.Linear, quantity.Treatment)
            : (Measure.Value, Treatment.Plain);
        string Stem(int column) => QuantityOf(column)?.Stem ?? ColumnNames.Normalise(shape.Names[column]);

        var best = groups.MinBy(Merit)!;
        var stems = best.Select(Stem).ToHashSet();
        var rest = columns.Except(best).ToList();
        var isClear = Merit(best).Item1 is Measure.Log2 or Measure.Log10 or Measure.Ratio
            || rest.TrueForAll(column => QuantityOf(column)?.Measure is null);
        return isClear && rest.TrueForAll(column => stems.Contains(Stem(column)))
            ? best
            : throw Unlike(best[0], rest[0], "their names differ in what was measured", best, columns);
    }

    /// <summary>Refuses columns whose values cannot be one quantity, or returns the warning for many.</summary>
    private string? RequireAlike(List<int> columns)
    {
        var looks = columns.Select(column => (Column: column, Looks: ColumnLooks.Of(shape.Column(column))))
            .Where(column => column.Looks is not null)
            .ToList();
        if (looks.Count < 2)
        {
            return null;
        }

        var isMany = columns.Count > MostMeasurements;
        var (usual, usualLooks) = isMany ? looks.OrderBy(c => c.Looks!.Size).ElementAt(looks.Count / 2) : looks[0];
        var odd = looks.FindAll(column => usualLooks!.Contrast(column.Looks!) is not null);
        if (odd is not [var first, ..])
        {
            return null;
        }

        var reason = usualLooks!.Contrast(first.Looks!)!;
        return isMany
            ? $"{MessageText.List(odd.Select(c => shape.Names[c.Column]))} may be no samples, being unlike "
                + $"{Quote(usual)}: {reason}. If so, pass {map.Option(ColumnRole.Ignore, [first.Column])}"
            : throw Unlike(usual, first.Column, reason, columns.Except(odd.Select(c => c.Column)), columns);
    }

    private UserErrorException Unlike(int one, int other, string reason, IEnumerable<int> alike, List<int> all) => new(
        $"{path}: columns {Quote(one)} and {Quote(other)} do not look like samples of one quantity: {reason}. "
        + $"Pass {map.Option(ColumnRole.Value, alike)} to read only those like the first, or "
        + $"{map.Option(ColumnRole.Value, all)} if all are samples.");

    private UserErrorException Missing()
    {
        if (Numeric is not [var first, ..])
        {
            return map.Missing(ColumnRole.Value);
        }

        var cause = shape.HasHeader
            ? $"no value column among {MessageText.List(shape.Names)}"
            : $"line {shape.LinesBefore + 1} starts a table of {shape.Names.Length} columns with no header, which is "
                + "not laid out like bedGraph or a known tool's";
        return new UserErrorException(
            $"{path}: {cause}. Choose the values, as in {map.Option(ColumnRole.Value, [first])}; "
            + "repeat value= for each sample of a wide table.");
    }

    private string Quote(int column) => MessageText.Quote(shape.Names[column]);

    private Quantity? QuantityOf(int column) => Quantity.Of(shape.Names[column]);

    private bool IsNamed(int column) => ColumnNames.MeasureOf(shape.Names[column]) is not null;

    private bool IsMeasurement(int column) => !IsNamed(column) && QuantityOf(column) is { Stem: "", Measure: not null };

    private bool HoldsValues(int column)
    {
        var name = shape.Names[column];
        if (name.Length == 0 || ColumnNames.IsAnnotation(name) || Genotype().IsMatch(name)
            || ColumnNames.RoleOf(name) is not (null or ColumnRole.Sample))
        {
            return false;
        }

        // A few bad cells must be reported, and not turn a sample into a label.
        var cells = shape.Present(column).Take(CellsToJudge).ToList();
        return cells.Count(NumberReader.IsNumber) * 5 >= cells.Count && !CountsUp(column, cells);
    }

    /// <summary>Whether it numbers the rows.</summary>
    private bool CountsUp(int column, List<string> cells)
    {
        static long? Whole(string cell) => long.TryParse(cell, CultureInfo.InvariantCulture, out var n) ? n : null;

        var steps = cells.Zip(cells.Skip(1), (above, below) => Whole(below) - Whole(above));
        return column < (shape.Loci ?? map.Start) && cells.Count > 1 && steps.All(step => step > 0);
    }

    [GeneratedRegex(@"[._ ](B[ ._]?Allele[ ._]?Freq(uency)?|BAF|GType)$", RegexOptions.IgnoreCase)]
    private static partial Regex Genotype();
}
