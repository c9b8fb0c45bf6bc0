using System.Buffers;
using System.Globalization;
using ClusterSegmentation.Formats.Bytes;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Physical = Parquet.Meta.Type;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>
/// One flat column of a Parquet file. Parquet.Net is asked only for the stored integers, floats and bytes, because its
/// own conversions fail on delta-encoded decimals and garble narrow integers and accented text under some encodings.
/// </summary>
internal sealed class ParquetColumn(InputBytes file, ParquetReader reader, SchemaElement element, int firstGroup)
{
    /// <summary>Stands for a null among integers.</summary>
    public const long Null = long.MinValue;

    public string Name => element.Name;

    public ColumnType Type { get; } = ColumnType.Of(element);

    /// <summary>Reads any numeric type, with NaN for a null.</summary>
    public double[] ReadNumbers(int group, CancellationToken cancellation)
    {
        var values = new double[RowsIn(group)];
        switch (Type.Stored)
        {
            case Physical.DOUBLE:
                Read(group, values, double.NaN, cancellation);
                break;
            case Physical.FLOAT:
                ReadAs<float, double>(group, values, float.NaN, stored => stored, cancellation);
                break;
            case Physical.INT32 or Physical.INT64:
                var nulls = new List<int>();
                values = Array.ConvertAll(ReadStoredIntegers(group, nulls.Add, cancellation), Type.ToDouble);
                nulls.ForEach(row => values[row] = double.NaN);
                break;
            default:
                ReadAs<ReadOnlyMemory<byte>, double>(
                    group,
                    values,
                    default,
                    stored => stored.IsEmpty ? double.NaN : Type.ToDouble(stored.Span),
                    cancellation);
                break;
        }

        return values;
    }

    /// <summary>Reads a column that is stored as floats straight into its place, with NaN for a null.</summary>
    public void ReadSingles(int group, Memory<float> values, CancellationToken cancellation) => Read(
        group,
        Type.Stored == Physical.FLOAT ? values : throw Fault(group, "does not hold floats. Write the file again"),
        float.NaN,
        cancellation);

    /// <summary>Reads whole numbers of any numeric type, since R and pandas often store them as doubles.</summary>
    public long[] ReadIntegers(int group, CancellationToken cancellation)
    {
        if (Type.IsInteger)
        {
            var nulls = new List<int>();
            var integers = ReadStoredIntegers(group, nulls.Add, cancellation);
            if (integers.AsSpan().Contains(Null))
            {
                throw Fault(
                    group, $"holds {Null}, which is neither a position nor a name. Write null for a missing one");
            }

            nulls.ForEach(row => integers[row] = Null);
            return integers;
        }

        return Array.ConvertAll(ReadNumbers(group, cancellation), number =>
            double.IsNaN(number) ? Null
            : double.IsInteger(number) && Math.Abs(number) <= (Type.Stored == Physical.FLOAT ? 1L << 24 : 1L << 53)
                ? (long)number
            : throw Fault(
                group, FormattableString.Invariant(
                    $"holds {number:R}, which is not an exact whole number. Store the column as integers")));
    }

    /// <summary>
    /// Reads text or whole numbers as their numbers in <paramref name="names"/>, with -1 for a null or an empty text.
    /// </summary>
    public void ReadNames(int group, NameTable names, Memory<int> numbers, CancellationToken cancellation)
    {
        if (Type.IsText)
        {
            try
            {
                ReadAs<ReadOnlyMemory<byte>, int>(
                    group, numbers, default, stored => stored.IsEmpty ? -1 : names.NumberOf(stored.Span), cancellation);
            }
            catch (System.Text.DecoderFallbackException e)
            {
                throw Fault(group, "holds bytes that are not UTF-8 text. Store the column as strings", e);
            }

            return;
        }

        var integers = ReadIntegers(group, cancellation);
        var known = new Dictionary<long, int> { [Null] = -1 };
        var target = numbers.Span;
        for (var row = 0; row < integers.Length; row++)
        {
            var integer = integers[row];
            if (row > 0 && integer == integers[row - 1])
            {
                target[row] = target[row - 1];
            }
            else if (!known.TryGetValue(integer, out target[row]))
            {
                var text = Type.Unsigned
                    ? ((ulong)integer).ToString(CultureInfo.InvariantCulture)
                    : integer.ToString(CultureInfo.InvariantCulture);
                target[row] = known[integer] = names.NumberOf(text);
            }
        }
    }

    private int RowsIn(int group) => (int)reader.RowGroups[group].RowCount;

    private long[] ReadStoredIntegers(int group, Action<int> nullAt, CancellationToken cancellation)
    {
        var values = new long[RowsIn(group)];
        var encodings = Chunk(group).Encodings;
        var onlyDeltas = encodings.Contains(Encoding.DELTA_BINARY_PACKED)
            && encodings.All(e => e is Encoding.DELTA_BINARY_PACKED or Encoding.RLE or Encoding.BIT_PACKED);
        if (Type.Stored == Physical.INT64 || onlyDeltas)
        {
            // DuckDB packs the deltas of 32-bit integers in up to 33 bits, which the library's 32-bit decoder gets
            // wrong without a word. Deltas are encoded alike at both widths, so the low half of a 64-bit sum is the
            // value.
            Read(group, values, 0L, cancellation, nullAt);
        }
        else
        {
            ReadAs<int, long>(group, values, 0, stored => stored, cancellation, nullAt);
        }

        for (var row = 0; Type.Stored == Physical.INT32 && row < values.Length; row++)
        {
            values[row] = Type.Unsigned ? (uint)values[row] : (long)(int)values[row];
        }

        return values;
    }

    private void ReadAs<TStored, T>(
        int group,
        Memory<T> values,
        TStored missing,
        Func<TStored, T> convert,
        CancellationToken cancellation,
        Action<int>? nullAt = null)
        where TStored : struct
    {
        var stored = ArrayPool<TStored>.Shared.Rent(values.Length);
        Read(group, stored.AsMemory(0, values.Length), missing, cancellation, nullAt);
        var target = values.Span;
        for (var row = 0; row < target.Length; row++)
        {
            target[row] = convert(stored[row]);
        }

        ArrayPool<TStored>.Shared.Return(stored, clearArray: true);
    }

    private void Read<T>(
        int group, Memory<T> values, T missing, CancellationToken cancellation, Action<int>? nullAt = null)
        where T : struct
    {
        cancellation.ThrowIfCancellationRequested();
        if (values.IsEmpty)
        {
            return;
        }

        var chunk = Chunk(group);
        if (chunk.Codec is CompressionCodec.LZ4 or CompressionCodec.LZO)
        {
            // The library takes Hadoop's framed LZ4 for the raw kind, and returns whatever was in its buffer.
            throw Fault(
                group,
                $"is compressed with the obsolete {chunk.Codec} codec. Write the file again with Snappy or Zstd");
        }

        var optional = element.RepetitionType != FieldRepetitionType.REQUIRED;
        var field = new DataField(Name, Type.IsBytes ? typeof(byte[]) : typeof(T), optional);
        _ = new ParquetSchema(field);

        // The library would decode these by the column's annotation, and nothing here needs them.
        chunk.Statistics = null;
        var levels = ArrayPool<int>.Shared.Rent(optional ? values.Length : 0);
        try
        {
            if (PageChecksums.AnyFails(file.Bytes, chunk))
            {
                throw Fault(group, "is damaged: a page does not have its checksum. Copy or write the file again");
            }

            var present = optional ? levels.AsMemory(0, values.Length) : default(Memory<int>?);
            reader.RowGroups[group].ReadRawAsync(field, values, present, null, cancellation).Finish();
        }
        catch (Exception e) when (e is not (OperationCanceledException or UserErrorException))
        {
            throw Fault(
                group,
                $"is damaged, or its encoding ({string.Join(", ", chunk.Encodings)}) is not supported for its type. "
                + "Copy the file again, or write it with default settings",
                e);
        }

        if (optional)
        {
            SpreadOverNulls(values.Span, levels.AsSpan(0, values.Length), missing, nullAt);
        }

        ArrayPool<int>.Shared.Return(levels);
    }

    /// <summary>The library packs the values that are present at the front.</summary>
    private static void SpreadOverNulls<T>(Span<T> values, ReadOnlySpan<int> levels, T missing, Action<int>? nullAt)
    {
        var present = levels.Count(1);
        for (var row = values.Length - 1; row >= present; row--)
        {
            if (levels[row] == 1)
            {
                values[row] = values[--present];
            }
            else
            {
                values[row] = missing;
                nullAt?.Invoke(row);
            }
        }
    }

    private ColumnMetaData Chunk(int group)
    {
        var chunk = reader.RowGroups[group].RowGroup.Columns.Find(
            c => c.MetaData?.PathInSchema is [var name] && name == Name);
        return chunk is { FilePath: null or "", CryptoMetadata: null, MetaData: { } data }
            && data.NumValues == RowsIn(group) && data.Type == Type.Stored
            ? data
            : throw Fault(
                group, "is damaged, encrypted or stored in another file. Write the table again as plain Parquet");
    }

    private UserErrorException Fault(int group, string what, Exception? cause = null) =>
        new($"{file.Path}: column {MessageText.Quote(Name)} in row group {firstGroup + group + 1} {what}.", cause);
}
