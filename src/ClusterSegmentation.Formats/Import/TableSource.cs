using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A delimited text file: every format but wig.</summary>
internal sealed class TableSource : IPointSource
{
    private readonly InputBytes input;
    private readonly InputOptions options;
    private readonly TableShape shape;
    private readonly TableLayout layout;
    private readonly NumberReader numbers;

    public TableSource(InputBytes input, TextHead head, InputOptions options)
    {
        this.input = input;
        this.options = options;
        shape = new TableFinder(input.Path, head, options.Columns).Find();
        layout = new TableLayout(input.Path, head, shape, options);
        numbers = new NumberReader(options.DecimalMark)
        {
            LargeValues = Format.Rule == ValueRule.Count,
            DoubtsPoint = shape.Delimiter == ';' || Format.Rule == ValueRule.Count,
        };
        int?[] others = [layout.Map.Weight, layout.Start, layout.Map.End];
        foreach (var column in layout.Extras.Numbers.Concat(others.OfType<int>()).Where(column => column >= 0))
        {
            foreach (var cell in shape.Column(column))
            {
                numbers.Learn(cell);
            }
        }

        numbers.LearnFromPositions([.. shape.Column(layout.Start), .. layout.Map.End is { } end ? shape.Column(end) : []]);
    }

    public SourceFormat Format => layout.Format;

    public string Sample => layout.FixedSample;

    public bool DeclaresSamples => layout.DeclaresSamples;

    public int Width => layout.Values.Length;

    public bool HasWeights => layout.Map.Weight is not null;

    public ExtraLayout Extras => layout.Extras.Layout;

    public IReadOnlyList<string> PossibleSampleColumns => layout.Sample is not null || options.Columns[ColumnRole.Sample] is not null ? [] :
    [
        .. layout.Unused.Where(name => shape.HasHeader && ColumnNames.MeasureOf(name) is null
            && (!ColumnNames.IsAnnotation(name) || ColumnNames.Normalise(name) is "id" or "name")
            && !layout.SampleNames.Any(sample => name.StartsWith(sample, StringComparison.Ordinal))),
    ];

    public IEnumerable<string> Details => new[]
    {
        layout.Sample is { } sample && ColumnNames.RoleOf(shape.Names[sample]) is null ? $"samples from {MessageText.Quote(shape.Names[sample])}" : null,
        shape.Loci is { } loci ? $"places from {MessageText.Quote(shape.Names[loci])}" : null,
        !shape.HasHeader ? $"values from column {string.Join(", ", layout.Values.Take(12).Select(i => i + 1))}"
            : layout.SampleNames.Count == 0 ? $"values from {MessageText.Quote(shape.Names[layout.Values[0]])}"
            : null,
        layout.Map.Weight is { } weight ? $"weights from {MessageText.Quote(shape.Names[weight])}" : null,
        layout.Extras.Numbers.Skip(Width).Where(column => column >= 0).Distinct().ToList() is [_, ..] extras
            ? $"also read: {MessageText.List(extras.Select(column => shape.Names[column]))}"
            : null,
        shape.HasHeader && layout.Unused.Count > 0 ? $"not used: {MessageText.List(layout.Unused)}" : null,
        numbers.Mark == ',' ? "decimal commas" : null,
        shape.Titles > 0 ? $"{MessageText.Count(shape.Titles, "line")} above the table skipped" : null,
    }.OfType<string>();

    public IEnumerable<string> Warnings => new[]
    {
        numbers.SawRoundedCoordinate
            ? "some positions are written like 1.23E+08, so a spreadsheet may have rounded them; if so, go back to the "
                + "original file"
            : null,
        layout.Warning,
    }.OfType<string>();

    public void Read(PointSink sink)
    {
        using var file = TextFile.Open(input, options.Encoding);
        while (file.LineNumber < shape.LinesBefore && file.ReadLine() is { } line)
        {
            if (TextHead.IsTrack(line))
            {
                sink.BeginTrack(line);
            }
        }

        new TableParser(file, shape, layout, numbers, sink).Read();
    }
}
