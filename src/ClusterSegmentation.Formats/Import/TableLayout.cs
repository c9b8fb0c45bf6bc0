using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What each column of a text table is for, and whose format that makes it.</summary>
internal sealed class TableLayout
{
    private const int CellsToJudge = 50;

    private readonly string path;
    private readonly TableShape shape;

    public TableLayout(string path, TextHead head, TableShape shape, InputOptions options)
    {
        var choices = options.Columns;
        this.path = path;
        this.shape = shape;
        var tool = KnownFormats.Of(path, head, shape);
        Map = MapColumns(choices.WithoutFolders(path, shape.Names));
        Map.RefuseSegments();
        FixedChromosome = Map.Chromosome is not null || shape.Loci is not null
            ? null
            : PathNames.Partition(path, ColumnRole.Chromosome, choices) ?? throw Map.Missing(ColumnRole.Chromosome);
        Start = shape.Loci ?? Map.Start ?? throw Map.Missing(ColumnRole.Position);

        var finder = new ValueFinder(path, shape, Map, choices);
        Sample = Map.Sample
            ?? (choices[ColumnRole.Sample] is null && finder.HasNamedValues ? IdentifierOfSamples() : null);
        if (head.ReadGroupSamples.Count > 1 && Sample is null)
        {
            throw new UserErrorException(
                $"{path}: its @RG lines name several samples, {MessageText.List(head.ReadGroupSamples)}. "
                + "Keep the one that the rows belong to.");
        }

        var isOneSample = Sample is not null || head.ReadGroupSamples.Count > 0;

        // A column of text under such a name means something else.
        var shared = Map.Extras
            .Where(extra => choices[extra.Role] is not null || (HoldsNumbers(extra.Column)
                && !(extra.Role == ColumnRole.Baf && tool is { HasFittedBaf: true })))
            .ToList();
        var seqz = Map.ValueWasChosen ? null : SeqzColumns.Of(shape, shared);
        var hasValues = finder.HasNamedValues || tool?.FindValues(shape, Map.Spare).Count > 0;
        var snps = seqz?.Numbers ?? SnpTable.Of(shape, shared, hasValues, options.IsAllelesOnly);
        var values = snps?.Values ?? finder.Find(tool, isOneSample);
        Seqz = seqz?.Text;
        Values = [.. values.Columns.Select(value => value.Column)];
        Rule = options.IsAllelesOnly ? ValueRule.AsGiven : values.Rule;
        Warning = values.Warning;
        FixedSample = head.ReadGroupSamples.FirstOrDefault()
            ?? PathNames.Sample(path, choices, values.AreTools ? tool!.NameEnding : "");
        SampleNames = isOneSample || values.Columns is [(_, null)]
            ? []
            : [.. values.Columns.Select((value, i) => value.Sample ?? $"{FixedSample}_{i + 1}")];
        if (SampleNames.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new UserErrorException(
                $"{path}: the header names sample {MessageText.Quote(twice.Key)} twice. "
                + "Rename one, or drop it with --columns ignore=NUMBER.");
        }

        DeclaresSamples = Sample is not null
            || (SampleNames.Count == 0 && PathNames.Partition(path, ColumnRole.Sample, choices) is not null);
        Extras = new ExtraColumns(
            Values,
            snps?.Samples ?? ExtraColumns.OfSamples(shape, shared, values),
            hasClasses: Map.BinClass is not null,
            areSums: snps?.AreSums ?? false);
        var unused = Map.Spare.Concat(Map.Extras.Select(extra => extra.Column)).Except(Extras.Numbers)
            .Where(i => i != Sample && i != Start && shape.Names[i].Length > 0);
        Unused = [.. unused.Select(i => shape.Names[i])];
        Format = KnownFormats.Describe(path, head, this, tool);
    }

    public ColumnMap Map { get; }

    public int? Sample { get; }

    /// <summary>Every row's sample, where neither a column nor the header gives one.</summary>
    public string FixedSample { get; }

    /// <summary>Every row's chromosome, where no column gives one.</summary>
    public string? FixedChromosome { get; }

    public int Start { get; }

    public int[] Values { get; }

    public ExtraColumns Extras { get; }

    public SeqzColumns? Seqz { get; }

    /// <summary>The sample of each of <see cref="Values"/> in a wide table, and empty in a long one.</summary>
    public IReadOnlyList<string> SampleNames { get; }

    public IReadOnlyList<string> Unused { get; }

    /// <inheritdoc cref="IPointSource.DeclaresSamples"/>
    public bool DeclaresSamples { get; }

    /// <summary>Whether it has no header, and begins with a chromosome, a start and an end.</summary>
    public bool HasBedColumns => !shape.HasHeader && shape.Names is ["chromosome", "start", ..];

    public ValueRule Rule { get; }

    public string? Warning { get; }

    public SourceFormat Format { get; }

    private ColumnMap MapColumns(ColumnChoices choices)
    {
        var map = new ColumnMap(path, shape.Names, choices);

        // A wide table's sample may itself be called Sample or Case. Its cells are measurements, which keep changing.
        var isWide = map is { Sample: { } sample, Start: { } start } && choices[ColumnRole.Sample] is null
            && !new ValueFinder(path, shape, map, choices).HasNamedValues && HoldsMeasurements(sample, start);
        return isWide ? new ColumnMap(path, shape.Names, choices.With(ColumnRole.Sample, "none")) : map;
    }

    /// <summary>A few bad cells must be reported, and not hide the column.</summary>
    private bool HoldsNumbers(int column) =>
        shape.Present(column).Count(NumberReader.IsNumber) * 2 >= shape.Present(column).Count();

    private bool HoldsMeasurements(int column, int start)
    {
        var cells = shape.Present(column).Take(CellsToJudge).ToList();
        return cells.TrueForAll(NumberReader.IsNumber) && cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second) * 2 >= cells.Count
            && shape.Rows.DistinctBy(row => row[start]).Count() * 3 > shape.Rows.Count * 2;
    }

    /// <summary>A column called ID is the probe's in most tables, and the sample's in those made for DNAcopy, where it is constant over many rows.</summary>
    private int? IdentifierOfSamples()
    {
        foreach (var column in Map.Spare.Where(i => ColumnNames.Normalise(shape.Names[i]) == "id" && !shape.Column(i).Any(id => NumberReader.IsMissing(id))))
        {
            var identifiers = shape.Column(column).Distinct().Count();
            var places = shape.Rows.DistinctBy(row => (Map.Chromosome is { } chromosome ? row[chromosome] : "", row[Start])).Count();
            if (identifiers * 3 <= shape.Rows.Count)
            {
                return identifiers == 1 || places * 3 <= shape.Rows.Count * 2 ? column : throw new UserErrorException(
                    $"{path}: column {MessageText.Quote(shape.Names[column])} may name samples, or groups of probes. Pass --columns sample={shape.Names[column]} or --columns sample=none.");
            }
        }

        return null;
    }
}
