using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Bytes;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>
/// One column's rows in memory, laid out as Parquet has them: the values that are present, and a flag a row if any may
/// be null.
/// </summary>
internal abstract class ColumnBuffer(DataField field)
{
    public abstract int Count { get; }

    protected DataField Field { get; } = field;

    protected List<int> Present { get; } = [];

    public static ColumnBuffer For(DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Int32 => new NumberBuffer<int>(field),
        TypeCode.Int64 => new NumberBuffer<long>(field),
        TypeCode.Double => new NumberBuffer<double>(field),
        TypeCode.Boolean => new NumberBuffer<bool>(field),
        _ => new TextBuffer(field),
    };

    public void AddNulls(int count) => Present.AddRange(Enumerable.Repeat(0, count));

    public abstract void Clear();

    public abstract void Write(ParquetRowGroupWriter group);

    /// <summary>Appends a row group's rows, less those that are not to be kept.</summary>
    public abstract void Read(ParquetRowGroupReader group, DataField stored, List<bool> keep);

    /// <summary>
    /// Appends rows from a spool file of the first release: the flags, then the values, each after its count.
    /// </summary>
    public abstract void Load(BinaryReader reader);

    protected static void LoadList<T>(BinaryReader reader, List<T> list)
        where T : unmanaged
    {
        var before = list.Count;
        CollectionsMarshal.SetCount(list, before + reader.Read7BitEncodedInt());
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(list)[before..]));
    }
}

internal abstract class ColumnBuffer<T>(DataField field) : ColumnBuffer(field)
    where T : struct
{
    private T[] staged = [];

    public override int Count => Field.IsNullable ? Present.Count : Values.Count;

    protected List<T> Values { get; } = [];

    public void Add(T? value)
    {
        if (Field.IsNullable)
        {
            Present.Add(value.HasValue ? 1 : 0);
        }

        if (value.HasValue || !Field.IsNullable)
        {
            Values.Add(value!.Value);
        }
    }

    public void AddRange(ReadOnlySpan<T> values, int nulls)
    {
        Values.AddRange(values);
        if (Field.IsNullable)
        {
            Present.AddRange(Enumerable.Repeat(1, values.Length));
            AddNulls(nulls);
        }
    }

    /// <summary>Adds so many rows, which are null but for the listed ones. Those are in order.</summary>
    public void AddSparse(int count, IEnumerable<(int Row, T Value)> cells)
    {
        var first = Present.Count;
        AddNulls(count);
        foreach (var (row, value) in cells)
        {
            Present[first + row] = 1;
            Values.Add(value);
        }
    }

    public override void Clear()
    {
        Values.Clear();
        Present.Clear();
    }

    public override void Write(ParquetRowGroupWriter group)
    {
        if (staged.Length < Values.Count)
        {
            staged = new T[Values.Capacity];
        }

        Values.CopyTo(staged);
        var present = Field.IsNullable ? Present.ToArray() : default(ReadOnlyMemory<int>?);
        group.WriteAllPartsAsync<T>(Field, staged.AsMemory(0, Values.Count), present, null, default).Finish();
    }

    public override void Read(ParquetRowGroupReader group, DataField stored, List<bool> keep)
    {
        var values = new T[keep.Count];
        var present = stored.IsNullable ? new int[keep.Count] : null;
        group.ReadRawAsync<T>(stored, values, present is null ? default(Memory<int>?) : present, null).Finish();
        for (int row = 0, next = 0; row < keep.Count; row++)
        {
            T? value = present is null || present[row] == 1 ? values[next++] : null;
            if (keep[row])
            {
                Add(value);
            }
        }
    }
}

internal sealed class NumberBuffer<T>(DataField field) : ColumnBuffer<T>(field)
    where T : unmanaged
{
    public override void Load(BinaryReader reader)
    {
        LoadList(reader, Present);
        LoadList(reader, Values);
    }
}

internal sealed class TextBuffer(DataField field) : ColumnBuffer<ReadOnlyMemory<char>>(field)
{
    public override void Load(BinaryReader reader)
    {
        LoadList(reader, Present);
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            Values.Add(reader.ReadString().AsMemory());
        }
    }
}
