using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A wig file: fixedStep and variableStep sections, and the bedGraph lines that bigWigToWig puts among them.</summary>
internal sealed class WiggleSource : IPointSource
{
    private readonly InputBytes input;
    private readonly InputOptions options;
    private readonly NumberReader numbers;

    public WiggleSource(InputBytes input, TextHead head, InputOptions options)
    {
        this.input = input;
        this.options = options;
        Sample = PathNames.Sample(input.Path, options.Columns);
        DeclaresSamples = PathNames.Partition(input.Path, ColumnRole.Sample, options.Columns) is not null;
        numbers = new NumberReader(options.DecimalMark);
        foreach (var (_, text) in head.Lines)
        {
            numbers.Learn(Words(text).LastOrDefault(""));
        }
    }

    public SourceFormat Format { get; } = new("wig", ValueRule.Track, CoordinateBase.OneBased)
    {
        DeclaresCoordinates = true,
        MergesRuns = true,
    };

    public string Sample { get; }

    public bool DeclaresSamples { get; }

    public int Width => 1;

    public bool HasWeights => false;

    public ExtraLayout Extras => ExtraLayout.None;

    public IReadOnlyList<string> PossibleSampleColumns => [];

    public IEnumerable<string> Details => [];

    public IEnumerable<string> Warnings => [];

    public void Read(PointSink sink)
    {
        using var file = TextFile.Open(input, options.Encoding);
        Section? section = null;
        long? blank = null;
        while (sink.WantsMore && file.ReadLine() is { } line)
        {
            var words = Words(line);
            try
            {
                if (words is [] or [['#', ..], ..])
                {
                    blank ??= words is [] && section is { Step: not null, HasPoints: true } ? file.LineNumber : null;
                }
                else if (words[0].Equals("fixedStep", StringComparison.OrdinalIgnoreCase) || words[0].Equals("variableStep", StringComparison.OrdinalIgnoreCase))
                {
                    (section, blank) = (Declare(words, sink), null);
                }
                else if (!char.IsAsciiDigit(words[0][0]) && TextHead.IsDirective(line))
                {
                    if (TextHead.IsTrack(line))
                    {
                        (section, blank) = (null, null);
                        sink.BeginTrack(line);
                    }
                }
                else if (blank is not null && words.Length == 1)
                {
                    // Whether the blank takes up a step decides the position of every later value.
                    throw file.Fault(blank.Value, "is blank inside a fixedStep section, so it may or may not be a missing value. Remove it, or write NA.");
                }
                else
                {
                    ReadPoint(words, section, sink);
                }
            }
            catch (CellException e)
            {
                throw file.Fault(file.LineNumber, $"has {MessageText.Quote(line.Trim())}, {e.Message}");
            }
        }
    }

    private static string[] Words(string line) => Cells.Content(line).ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private void ReadPoint(string[] words, Section? section, PointSink sink)
    {
        var chromosome = section?.Chromosome ?? 0;
        long start, end;
        switch (words.Length, section)
        {
            case (1, { Step: { } step }):
                (start, end) = (section.Next, section.Next + section.Span - 1);
                (section.Next, section.HasPoints) = (start + step, true);
                break;
            case (2, { Step: null }):
                start = Coordinate(words[0]);
                end = start + section.Span - 1;
                break;
            case (4, _):
                (start, end) = (Coordinate(words[1]) + 1, Coordinate(words[2]));
                chromosome = sink.Chromosome(words[0]);
                break;
            default:
                throw new CellException($"where {(section is null ? "a fixedStep or variableStep line" : section.Step is null ? "a position and a value" : "one value")} should be. Correct or remove the line.");
        }

        if (end < start || end > ShardReader.MaxCoordinate)
        {
            throw new CellException("which is no interval of a chromosome. Correct the line, or its section's step and span.");
        }

        sink.Add(PointSink.NoSample, chromosome, start, end, [numbers.Value(words[^1])], 1);
    }

    private Section Declare(string[] words, PointSink sink)
    {
        var settings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var word in words.Skip(1))
        {
            if (word.Split('=', 2) is not [var key, { Length: > 0 } value] || key.ToLowerInvariant() is not ("chrom" or "start" or "step" or "span") || !settings.TryAdd(key, value))
            {
                throw new CellException($"in which {MessageText.Quote(word)} is not one of chrom=, start=, step= and span=. Correct the line.");
            }
        }

        string Required(string key) => settings.GetValueOrDefault(key) ?? throw new CellException($"which lacks {key}=. Add it.");
        long Size(string key) => Coordinate(settings.GetValueOrDefault(key, "1")) is > 0 and var size ? size : throw new CellException($"but {key} must be at least 1. Correct it.");

        var isFixed = words[0][0] is 'f' or 'F';
        return new Section(sink.Chromosome(Cells.Content(Required("chrom"))), isFixed ? Size("step") : null, Size("span")) { Next = isFixed ? Coordinate(Required("start")) : 0 };
    }

    private long Coordinate(string word) => numbers.Coordinate(word) is >= 0 and var position ? position : throw new CellException("which lacks a position. Correct or remove the line.");

    private sealed record Section(int Chromosome, long? Step, long Span)
    {
        public long Next { get; set; }

        public bool HasPoints { get; set; }
    }
}
