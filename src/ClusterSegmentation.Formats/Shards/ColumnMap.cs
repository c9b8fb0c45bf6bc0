using System.Globalization;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Which column of a table plays which role: the user's choices first, then the usual names.</summary>
internal sealed class ColumnMap
{
    private readonly string file;
    private readonly ColumnChoices choices;
    private readonly HashSet<int> taken = [];
    private readonly Dictionary<ColumnRole, int?> chosen = [];

    public ColumnMap(string file, IReadOnlyList<string> names, ColumnChoices choices)
    {
        (this.file, Names, this.choices) = (file, names, choices);
        taken.UnionWith(choices.Ignored.Select(column => IndexOf(names, column)).OfType<int>());
        foreach (var role in Enum.GetValues<ColumnRole>().Where(r => r != ColumnRole.Ignore))
        {
            if (!ColumnChoices.IsValueRole(role) && choices[role] is { } column)
            {
                chosen[role] = Choose(role, column);
            }
        }

        ChosenValues = [.. choices.Values.Select(c => Choose(c.Role, c.Column)).OfType<int>().Distinct().Order()];
        Sample = Find(ColumnRole.Sample) ?? (chosen.ContainsKey(ColumnRole.Sample) ? null : Only(ColumnRole.Sample, Free(ColumnNames.IsSubject)));
        Chromosome = Find(ColumnRole.Chromosome);
        var position = chosen.GetValueOrDefault(ColumnRole.Position);
        var start = position is null ? Find(ColumnRole.Start) : null;
        End = position is null ? Find(ColumnRole.End) : null;
        if (start is null || (End is null && !chosen.ContainsKey(ColumnRole.Start)))
        {
            position ??= Find(ColumnRole.Position);
        }

        Start = position ?? start;
        Weight = Find(ColumnRole.Weight);
        BinClass = FindExtra(ColumnRole.BinClass);
        Extras =
        [
            .. from role in PointExtras.Roles
               let column = FindExtra(role)
               where column is not null
               select (role, column.Value),
        ];
    }

    public IReadOnlyList<string> Names { get; }

    public int? Sample { get; }

    public int? Chromosome { get; }

    /// <summary>The start, or the position in a table that has no <see cref="End"/>.</summary>
    public int? Start { get; }

    public int? End { get; }

    public IReadOnlyList<int> ChosenValues { get; }

    public int? Weight { get; }

    public int? BinClass { get; }

    /// <summary>The optional columns of numbers.</summary>
    public IReadOnlyList<(ColumnRole Role, int Column)> Extras { get; }

    public bool ValueWasChosen => ChosenValues.Count > 0;

    /// <summary>Columns that neither give the place, sample or weight, nor were chosen or set aside.</summary>
    public IReadOnlyList<int> Spare => Free(_ => true);

    /// <summary>Finds a column by its exact name, then loosely, then by its number from 1.</summary>
    public static int? IndexOf(IReadOnlyList<string> names, string column)
    {
        var loose = ColumnNames.Normalise(column);
        var matches = Enumerable.Range(0, names.Count).Where(i => names[i] == column).ToList();
        if (matches.Count == 0 && loose.Length > 0)
        {
            matches.AddRange(Enumerable.Range(0, names.Count).Where(i => ColumnNames.Normalise(names[i]) == loose));
        }

        return matches.Count == 1 ? matches[0]
            : int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= names.Count ? number - 1
            : null;
    }

    public UserErrorException Missing(ColumnRole role)
    {
        var name = ColumnChoices.NameOf(role);
        return new($"{file}: no {name} column among {MessageText.List(Names)}. Name it with --columns {name}=NAME.");
    }

    public void RefuseSegments()
    {
        var names = Names.Select(ColumnNames.Normalise).ToHashSet();
        if (!ValueWasChosen && (Names.Any(ColumnNames.MarksSegments) || names.IsSupersetOf(["gene", "log2", "probes"])))
        {
            throw new UserErrorException(
                $"{file}: this is a table of segments (such as .seg or .cns), not of points. Give the bins or probes that it was made from, or name a column of points with --columns value=NAME.");
        }
    }

    /// <summary>The column that the user chose, or else the one whose name is the best known for values.</summary>
    public (int Column, Measure Measure)? FindValue()
    {
        if (ChosenValues is [var value, ..])
        {
            var named = ColumnNames.MeasureOf(Names[value]);
            return (value, choices.StatedMeasure ?? (named is null or Measure.Count ? Measure.Value : named.Value));
        }

        var candidates = Free(name => ColumnNames.MeasureOf(name) is not null);
        if (candidates.Min(i => ColumnNames.MeasureOf(Names[i])) is not { } best)
        {
            return null;
        }

        // Neither a plain value nor a depth is more likely to be meant than a count beside it.
        var rival = best switch { Measure.Value => Measure.Count, Measure.Count => Measure.Depth, _ => best };
        var rivals = candidates.FindAll(i => ColumnNames.MeasureOf(Names[i]) is var m && (m == best || m == rival));
        return rivals is [var only] ? (only, best) : throw Rivals(ColumnRole.Value, rivals);
    }

    public UserErrorException Rivals(ColumnRole role, IEnumerable<int> columns)
    {
        var name = ColumnChoices.NameOf(role);
        return new UserErrorException(
            $"{file}: columns {MessageText.List(columns.Select(i => Names[i]))} could each be the {name}. "
            + $"Choose with --columns {name}=NAME{(role == ColumnRole.Value ? " or count=NAME" : "")}; "
            + "a column's number serves as its name.");
    }

    /// <summary>The option that gives these columns a role, ready to be pasted into a shell.</summary>
    public string Option(ColumnRole role, IEnumerable<int> columns)
    {
        string Spell(int column) =>
            Names[column].All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-')
            && Names[column].Length > 0 && IndexOf(Names, Names[column]) == column
                ? Names[column]
                : $"{column + 1}";

        var earlier = choices.IsEmpty ? [] : new[] { choices.ToString() };
        var added = columns.Select(column => $"{ColumnChoices.NameOf(role)}={Spell(column)}");
        return $"--columns {string.Join(',', earlier.Concat(added))}";
    }

    private int? Choose(ColumnRole role, string column)
    {
        if (IndexOf(Names, column) is { } index)
        {
            taken.Add(index);
            return index;
        }

        return column == "none" && role is ColumnRole.Sample or ColumnRole.End or ColumnRole.Weight or >= ColumnRole.Gc
            ? null
            : throw new UserErrorException(
                $"{file}: --columns {ColumnChoices.NameOf(role)}={column} does not match exactly one of "
                + $"{MessageText.List(Names)}. Give one of these, or a column's number.");
    }

    private int? Find(ColumnRole role)
    {
        if (chosen.TryGetValue(role, out var index))
        {
            return index;
        }

        var matches = Free(name => ColumnNames.RoleOf(name) == role);
        var exact = matches.FindAll(i => ColumnNames.Normalise(Names[i]) == ColumnChoices.NameOf(role));

        // Illumina's reports have both, and only the ID is sure to be filled in and unique.
        exact = exact.Count > 0 ? exact : matches.FindAll(i => ColumnNames.Normalise(Names[i]) == "sampleid");
        return Only(role, exact.Count > 0 ? exact : matches);
    }

    /// <summary>Of several, the one that is called as its role is, or else the first.</summary>
    private int? FindExtra(ColumnRole role)
    {
        if (chosen.TryGetValue(role, out var index))
        {
            return index;
        }

        var usual = ColumnNames.Normalise(ColumnChoices.NameOf(role));
        var matches = Free(name => ColumnNames.ExtraOf(name) == role);
        return Only(role, [.. matches.OrderBy(i => ColumnNames.Normalise(Names[i]) != usual).Take(1)]);
    }

    private List<int> Free(Func<string, bool> matches) => [.. Enumerable.Range(0, Names.Count).Where(i => !taken.Contains(i) && matches(Names[i]))];

    private int? Only(ColumnRole role, List<int> matches)
    {
        if (matches.Count > 1)
        {
            throw Rivals(role, matches);
        }

        taken.UnionWith(matches);
        return matches.Count == 1 ? matches[0] : null;
    }
}
