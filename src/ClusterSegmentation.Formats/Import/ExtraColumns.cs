using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Finds each sample's optional columns in a text table, and lays out a row's cells.</summary>
internal sealed partial class ExtraColumns
{
    /// <summary>Stands for a cell that no column fills.</summary>
    public const int NoColumn = -1;

    private readonly List<int> numbers = [];
    private readonly List<(int Cell, int Added)> sums = [];

    /// <param name="values">The columns of values.</param>
    /// <param name="samples">For each, its optional columns.</param>
    /// <param name="hasClasses">Whether a column names the bins' classes.</param>
    /// <param name="areSums">Whether the values are reference counts, to which the other allele's are added.</param>
    public ExtraColumns(
        IReadOnlyList<int> values, List<Dictionary<ColumnRole, int>> samples, bool hasClasses, bool areSums)
    {
        numbers.AddRange(values);
        foreach (var sample in samples.Where(s => areSums && s.ContainsKey(ColumnRole.NormalAltCount)))
        {
            sample[ColumnRole.NormalDepth] = sample.GetValueOrDefault(ColumnRole.NormalRefCount, NoColumn);
        }

        List<ColumnRole> roles = [.. PointExtras.Roles.Where(role => samples.Exists(s => s.ContainsKey(role)))];
        var cells = new Dictionary<(ColumnRole, int), int>();
        int CellOf(Dictionary<ColumnRole, int> sample, ColumnRole role)
        {
            var column = sample.GetValueOrDefault(role, NoColumn);
            if (cells.TryAdd((role, column), numbers.Count))
            {
                numbers.Add(column);
            }

            return cells[(role, column)];
        }

        int[][] cellOf = [.. samples.Select(sample => roles.Select(role => CellOf(sample, role)).ToArray())];
        Layout = new ExtraLayout(roles, cellOf, hasClasses);
        if (areSums)
        {
            sums.AddRange(samples.Select((sample, value) => (value, CellOf(sample, ColumnRole.AltCount))));
            sums.AddRange(samples
                .Where(sample => sample.ContainsKey(ColumnRole.NormalDepth))
                .Select(s => (CellOf(s, ColumnRole.NormalDepth), CellOf(s, ColumnRole.NormalAltCount)))
                .Distinct());
        }
    }

    public ExtraLayout Layout { get; }

    /// <summary>The column of each of a row's cells: its values, then its extras.</summary>
    public IReadOnlyList<int> Numbers => numbers;

    /// <summary>The columns that a table's header gives to all its samples, and to each of these.</summary>
    public static List<Dictionary<ColumnRole, int>> OfSamples(
        TableShape shape, IReadOnlyList<(ColumnRole Role, int Column)> shared, ValueColumns values)
    {
        var byStem = shape.Names.Index()
            .Select(name => (Column: name.Index, Stem: SampleOfBaf(name.Item)))
            .Where(column => column.Stem is not null)
            .ToLookup(column => ColumnNames.Normalise(column.Stem!), column => column.Column);
        return [.. values.Columns.Select(value =>
        {
            // Alleles that name no sample could be any sample's.
            var found = shared
                .Where(extra => values.Columns.Count == 1 || !PointExtras.AlleleRoles.Contains(extra.Role))
                .ToDictionary();
            string?[] stems = [value.Sample, Quantity.Of(shape.Names[value.Column])?.Stem];
            var own =
                stems.OfType<string>().SelectMany(stem => byStem[ColumnNames.Normalise(stem)]).Distinct().ToList();

            // Names that differ only in their punctuation have one stem.
            own = own.Count > 1 ? own.FindAll(column => SampleOfBaf(shape.Names[column]) == value.Sample) : own;
            if (own is [var baf])
            {
                found[ColumnRole.Baf] = baf;
            }

            return found;
        })];
    }

    /// <summary>The sample in a name such as <c>S1.B Allele Freq</c> or <c>BAF (S1)</c>, or null.</summary>
    public static string? SampleOfBaf(string name) =>
        BafOfSample().Match(name) is { Success: true } match ? match.Groups["sample"].Value : null;

    /// <summary>Completes the cells that are sums.</summary>
    public void AddUp(Span<double> cells)
    {
        foreach (var (cell, added) in sums)
        {
            cells[cell] += cells[added];
        }
    }

    [GeneratedRegex(
        @"^(?:(?<sample>.+)[._ ](?:B[ ._]?Allele[ ._]?Freq(?:uency)?|BAF)|BAF ?\((?<sample>.+)\))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex BafOfSample();
}
