using System.Buffers;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Reads a Parquet shard, or an excerpt of one, a row group at a time. One reader serves one thread.</summary>
internal sealed class ShardReader
{
    /// <summary>Far beyond any genome, and small enough that sums of coordinates stay exact even as doubles.</summary>
    public const long MaxCoordinate = 1L << 52;

    /// <summary>The first row groups that hold this many rows decide how a shard counts bases.</summary>
    public const int RowsThatShowCoordinates = 10_000;

    private readonly ParquetTable table;
    private readonly ShardLayout layout;
    private readonly string name;
    private readonly int firstGroup;
    private readonly NameTable samples = new();
    private readonly NameTable chromosomes = new();
    private readonly NameTable classes = new();
    private readonly InputOptions options;

    /// <param name="shard">The shard, or an excerpt.</param>
    /// <param name="options">The user's choices, which an imported shard has had applied already.</param>
    /// <param name="firstGroup">How many row groups of the shard come before the excerpt.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public ShardReader(
        InputBytes shard, InputOptions options, int firstGroup = 0, CancellationToken cancellation = default)
    {
        this.firstGroup = firstGroup;
        name = shard.Path;
        this.options = options;
        table = ParquetTable.Open(shard, firstGroup);
        layout = new ShardLayout(table, name, options);
        Coordinates = layout.Coordinates ?? DetectCoordinates(cancellation);
    }

    public int RowGroupCount => table.RowGroupCount;

    public ValueKind Kind => layout.Kind;

    public bool HasWeights => layout.Weight is not null && !options.IsAllelesOnly;

    public IReadOnlyList<ColumnRole> ExtraRoles => [.. PointExtras.Roles.Where(
        role => layout.Extras.ContainsKey(role) || (role == ColumnRole.NormalDepth && SumsNormal))];

    public bool HasClasses => layout.BinClass is not null;

    /// <summary>Whether the rows read so far say whose they are. The name of a CNVkit file does.</summary>
    public bool DeclaresSamples
    {
        get => field || layout.DeclaresSamples;
        private set;
    }

    public CoordinateBase Coordinates { get; }

    /// <summary>What was detected. The notes do not repeat the file's name.</summary>
    public IReadOnlyList<string> Notes => layout.Notes;

    /// <summary>How many of the rows read so far had no sample or no chromosome.</summary>
    public long Unplaced { get; private set; }

    private bool SumsNormal => layout.SumsAlleles
        && layout.Extras.ContainsKey(ColumnRole.NormalRefCount) && layout.Extras.ContainsKey(ColumnRole.NormalAltCount);

    /// <summary>The note on such rows, if there were any.</summary>
    public static string[] NoteUnplaced(long rows) =>
        rows > 0 ? [$"skipped {MessageText.Count(rows, "row")} with no sample or no chromosome"] : [];

    public int RowCount(int group) => table.RowCount(group);

    /// <summary>The points of a row group, by profile in order of first appearance.</summary>
    public IReadOnlyList<ProfileSlice> Read(int group, CancellationToken cancellation = default)
    {
        var grouping = Group(group, cancellation);
        var starts = grouping.Arrange(layout.Start.ReadIntegers(group, cancellation));
        var ends = layout.End is null ? starts : grouping.Arrange(layout.End.ReadIntegers(group, cancellation));
        var values = grouping.Arrange(layout.Value.ReadNumbers(group, cancellation));
        var weights = layout.Weight is null ? null : grouping.Arrange(layout.Weight.ReadNumbers(group, cancellation));

        for (var row = 0; layout.IsLog10 && row < values.Length; row++)
        {
            values[row] *= Math.Log2(10);
        }

        var extras = ReadExtras(group, grouping, cancellation);
        values = layout.SumsAlleles ? Sum(values, extras[ColumnRole.AltCount]) : values;
        extras = SumsNormal
            ? extras.With(
                ColumnRole.NormalDepth, Sum(extras[ColumnRole.NormalRefCount], extras[ColumnRole.NormalAltCount]))
            : extras;
        var slices = new List<ProfileSlice>();
        var first = 0;
        foreach (var (sample, chromosome, rows) in grouping.Profiles)
        {
            var problem = Normalise(starts.AsSpan(first, rows), ends.AsSpan(first, rows), values.AsSpan(first, rows));
            var slice = new ProfileSlice(
                samples[sample],
                chromosomes[chromosome],
                starts.AsMemory(first, rows),
                ends.AsMemory(first, rows),
                values.AsMemory(first, rows),
                weights?.AsMemory(first, rows) ?? default,
                problem is null ? null : $"{name}: row group {firstGroup + group + 1} {problem}")
            {
                Extras = extras.Slice(first..(first + rows)),
            };
            slices.Add(options.IsAllelesOnly ? AlleleFiles.Mark(slice, name, layout.DeclaresSamples)
                : options.JoinsTargets ? CnvkitTargets.Join(slice)
                : slice);
            DeclaresSamples |= !options.IsAllelesOnly && slices[^1].Sample != slice.Sample;
            first += rows;
        }

        return slices;
    }

    private static double[] Sum(ReadOnlyMemory<double> one, ReadOnlyMemory<double> other) =>
        [.. Enumerable.Range(0, one.Length).Select(row => one.Span[row] + other.Span[row])];

    private PointExtras ReadExtras(int group, ProfileGrouping grouping, CancellationToken cancellation)
    {
        ReadOnlyMemory<double> Numbers(ColumnRole role) => layout.Extras.TryGetValue(role, out var column)
            ? grouping.Arrange(column.ReadNumbers(group, cancellation))
            : default;

        var extras = new PointExtras([.. PointExtras.Roles.Select(Numbers)], default);
        if (layout.BinClass is null)
        {
            return extras;
        }

        var numbers = new int[RowCount(group)];
        layout.BinClass.ReadNames(group, classes, numbers, cancellation);
        return extras with { Classes = Array.ConvertAll(grouping.Arrange(numbers), n => n < 0 ? null : classes[n]) };
    }

    /// <summary>
    /// Makes coordinates 1-based and inclusive, and returns what is wrong with them. The two spans may be the same.
    /// </summary>
    private string? Normalise(Span<long> starts, Span<long> ends, Span<double> values)
    {
        // Minus infinity is the logarithm of a depth of 0. Any other infinity is missing.
        var mayBeLogarithms = Kind is ValueKind.Log2 or ValueKind.Unknown;
        string? problem = null;
        var shift = Coordinates == CoordinateBase.ZeroBased ? 1 : 0;
        for (var row = 0; row < starts.Length; row++)
        {
            var (start, end) = (starts[row], ends[row]);
            if (double.IsInfinity(values[row]) && !(values[row] < 0 && mayBeLogarithms))
            {
                values[row] = double.NaN;
            }

            if (start == ParquetColumn.Null || end == ParquetColumn.Null)
            {
                (starts[row], ends[row], values[row]) = (0, 0, double.NaN);
            }
            else if (start < 0 || end < start || end > MaxCoordinate)
            {
                problem ??= start >= 0 && end < start
                    ? $"has an interval that ends at {end}, before its start at {start}. "
                        + "Correct the row, or check --columns."
                    : $"has the position {(start < 0 ? start : end)}, which no chromosome has. "
                        + "Correct or remove the row.";
            }
            else
            {
                (starts[row], ends[row]) = (start + shift, Math.Max(start + shift, end));
            }
        }

        return problem;
    }

    private ProfileGrouping Group(int group, CancellationToken cancellation)
    {
        var rows = RowCount(group);
        var keys = ArrayPool<int>.Shared.Rent(2 * rows);
        ReadKey(layout.Sample, layout.FixedSample, samples, keys.AsMemory(0, rows));
        ReadKey(layout.Chromosome, layout.FixedChromosome, chromosomes, keys.AsMemory(rows, rows));
        var grouping = new ProfileGrouping(keys.AsSpan(0, rows), keys.AsSpan(rows, rows));
        ArrayPool<int>.Shared.Return(keys);
        Unplaced += grouping.Unplaced;
        return grouping;

        void ReadKey(ParquetColumn? column, string fixedName, NameTable names, Memory<int> numbers)
        {
            if (column is not null)
            {
                column.ReadNames(group, names, numbers, cancellation);
                return;
            }

            numbers.Span.Fill(fixedName is PathNames.NullPartition or "" ? -1 : names.NumberOf(fixedName));
        }
    }

    private CoordinateBase DetectCoordinates(CancellationToken cancellation)
    {
        var evidence = new CoordinateEvidence();
        for (int group = 0, seen = 0; group < RowGroupCount && seen < RowsThatShowCoordinates; group++)
        {
            seen += RowCount(group);
            var starts = layout.Start.ReadIntegers(group, cancellation);
            var ends = layout.End!.ReadIntegers(group, cancellation);
            for (var row = 0; row < starts.Length; row++)
            {
                if (starts[row] >= 0 && ends[row] >= 0)
                {
                    evidence.Add(starts[row], ends[row]);
                }
            }
        }

        if (evidence.Verdict != CoordinateBase.ZeroBased)
        {
            return CoordinateBase.OneBased;
        }

        layout.Notes.Add(
            "intervals start at 0 or where the one before ends, so they are read as zero-based; --coordinates "
            + "one-based overrules that");
        return CoordinateBase.ZeroBased;
    }
}
