using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Where a Parquet file keeps each part of a point: in a column, or in its path.</summary>
internal sealed class ShardLayout
{
    public ShardLayout(ParquetTable table, string path, InputOptions options)
    {
        var version = table.Property(ShardProperties.VersionKey);
        if (version is not (null or ShardProperties.Version))
        {
            throw new UserErrorException(
                $"{path}: this shard was imported by a newer clusterseg. Upgrade, or import its source again.");
        }

        // An imported shard has had the user's options applied already.
        var imported = version is not null;
        var names = table.Columns.Select(column => column.Name).ToList();
        var choices = imported ? ColumnChoices.None : options.Columns;

        // Elsewhere this name may stand beside a ratio, which has been divided already.
        var normalDepth = ColumnChoices.NameOf(ColumnRole.NormalDepth);
        choices = imported && names.Contains(normalDepth) ? choices.With(ColumnRole.NormalDepth, normalDepth) : choices;
        var map = new ColumnMap(path, names, choices.WithoutFolders(path, names));
        map.RefuseSegments();

        ParquetColumn? Column(int? index, ColumnRole role)
        {
            var column = index is null ? null : table.Columns[index.Value];
            var isName = role is ColumnRole.Sample or ColumnRole.Chromosome or ColumnRole.BinClass;
            var holds = column?.Type.Unusable ?? (column is { Type.IsText: true } && !isName ? "text" : null);
            var remedy =
                $"Store it as {(isName ? "text" : "numbers")}, or choose another with --columns "
                + $"{ColumnChoices.NameOf(role)}=NAME.";
            return holds is null ? column : throw new UserErrorException(
                $"{path}: column {MessageText.Quote(column!.Name)} holds {holds}. {remedy}");
        }

        var inFolder = PathNames.Partition(path, ColumnRole.Sample, choices) is not null;
        Sample = inFolder && map.Sample is { } subject && choices[ColumnRole.Sample] is null
            && ColumnNames.IsSubject(names[subject]) ? null : Column(map.Sample, ColumnRole.Sample);
        DeclaresSamples = imported
            ? table.Property(ShardProperties.SamplesKey) != ShardProperties.Inferred
            : inFolder || Sample is not null;
        FixedSample = PathNames.Sample(path, choices);
        Chromosome = Column(map.Chromosome, ColumnRole.Chromosome);
        FixedChromosome = Chromosome is not null
            ? ""
            : PathNames.Partition(path, ColumnRole.Chromosome, choices) ?? throw map.Missing(ColumnRole.Chromosome);
        Start = Column(map.Start, ColumnRole.Position) ?? throw map.Missing(ColumnRole.Position);
        End = Column(map.End, ColumnRole.End);
        if (map.ChosenValues.Count > 1)
        {
            throw new UserErrorException(
                $"{path}: a Parquet file is read by one column of values. Give one in --columns, or save it as text.");
        }

        var extras = map.Extras.ToDictionary();
        var found = map.FindValue();
        SumsAlleles =
            found is null && extras.ContainsKey(ColumnRole.RefCount) && extras.ContainsKey(ColumnRole.AltCount);
        var (values, measure) = found
            ?? (SumsAlleles ? (extras[ColumnRole.RefCount], Measure.Count)
                : options.IsAllelesOnly && extras.TryGetValue(ColumnRole.Baf, out var baf) ? (baf, Measure.Value)
                : throw map.Missing(ColumnRole.Value));
        Value = Column(values, ColumnRole.Value)!;
        IsLog10 = measure == Measure.Log10;
        Weight = Column(map.Weight, ColumnRole.Weight);
        BinClass = Column(map.BinClass, ColumnRole.BinClass);
        foreach (var (role, index) in map.Extras)
        {
            if (choices[role] is not null || table.Columns[index].Type is { Unusable: null, IsText: false })
            {
                Extras[role] = Column(index, role)!;
            }
            else
            {
                Notes.Add($"column {MessageText.Quote(names[index])} is not used, since it holds no numbers");
            }
        }

        Coordinates = imported
            ? CoordinateBase.OneBased
            : options.Coordinates ?? (End is null ? CoordinateBase.OneBased : null);
        Kind = imported ? ShardProperties.KindOf(table.Property(ShardProperties.KindKey)) : measure switch
        {
            Measure.Log2 or Measure.Log10 => ValueKind.Log2,
            Measure.Count => ValueKind.Count,
            Measure.Depth or Measure.Linear => ValueKind.Linear,
            _ => ValueKind.Unknown,
        };

        Notes.AddRange(
            (table.Property(ShardProperties.NotesKey) ?? "")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(MessageText.Plain));
        if (SumsAlleles && !options.IsAllelesOnly)
        {
            Notes.Add("depths are the sums of the alleles' reads");
        }
        else if (!options.IsAllelesOnly && !map.ValueWasChosen && ColumnNames.Normalise(
            Value.Name) is not ("value" or "count"))
        {
            Notes.Add($"values are from column {MessageText.Quote(Value.Name)}{(Kind == ValueKind.Unknown ? "; pass --scale linear if they are ratios or depths" : "")}");
        }

        if (choices.StatedMeasure is null && ColumnNames.Normalise(Value.Name) == "logratio")
        {
            Notes.Add(ScaleAssumptions.BareLog);
        }

        if (Sample is not null && choices[ColumnRole.Sample] is null && Sample.Name != "sample")
        {
            Notes.Add($"samples are from column {MessageText.Quote(Sample.Name)}");
        }

        var labels = map.Spare.Where(i => table.Columns[i].Type.IsText).Select(i => names[i]).ToList();
        if (Sample is null && !inFolder && labels.Count > 0 && choices[ColumnRole.Sample] is null)
        {
            Notes.Add(
                $"all rows are taken as sample {MessageText.Quote(FixedSample)}; if one of {MessageText.List(labels)} "
                + "names the samples, pass --columns sample=NAME");
        }
    }

    public ParquetColumn? Sample { get; }

    /// <summary>Every row's sample, where there is no such column.</summary>
    public string FixedSample { get; }

    public ParquetColumn? Chromosome { get; }

    /// <summary>Every row's chromosome, where there is no such column.</summary>
    public string FixedChromosome { get; }

    public ParquetColumn Start { get; }

    public ParquetColumn? End { get; }

    public ParquetColumn Value { get; }

    /// <summary>Whether that is the reference allele's reads, to which the other's are to be added.</summary>
    public bool SumsAlleles { get; }

    public ParquetColumn? Weight { get; }

    public ParquetColumn? BinClass { get; }

    /// <summary>The optional columns of numbers.</summary>
    public OrderedDictionary<ColumnRole, ParquetColumn> Extras { get; } = [];

    public ValueKind Kind { get; }

    /// <summary>Whether the stored values are yet to be turned from log10 into log2.</summary>
    public bool IsLog10 { get; }

    /// <summary>Null where the intervals must show it.</summary>
    public CoordinateBase? Coordinates { get; }

    /// <summary>Whether a column or a <c>sample=</c> folder says whose each row is.</summary>
    public bool DeclaresSamples { get; }

    public List<string> Notes { get; } = [];
}
