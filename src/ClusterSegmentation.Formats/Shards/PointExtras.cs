using System.Collections.Immutable;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>The optional columns of some rows. Each is empty, or has a cell for every row.</summary>
/// <param name="Numbers">One column for each of <see cref="Roles"/>. A null is NaN.</param>
/// <param name="Classes">The names of the bins' classes.</param>
internal sealed record PointExtras(IReadOnlyList<ReadOnlyMemory<double>> Numbers, ReadOnlyMemory<string?> Classes)
{
    public static ImmutableArray<ColumnRole> AlleleRoles { get; } =
    [
        ColumnRole.Baf, ColumnRole.NormalBaf, ColumnRole.RefCount, ColumnRole.AltCount, ColumnRole.NormalRefCount,
        ColumnRole.NormalAltCount,
    ];

    /// <summary>Their places enter the rows' hashes, so new ones go at the end.</summary>
    public static ImmutableArray<ColumnRole> Roles { get; } =
        [ColumnRole.Gc, ColumnRole.Mappability, .. AlleleRoles, ColumnRole.NormalDepth];

    public static PointExtras None { get; } = new(new ReadOnlyMemory<double>[Roles.Length], default);

    public bool IsEmpty => Classes.IsEmpty && Numbers.All(column => column.IsEmpty);

    public ReadOnlyMemory<double> this[ColumnRole role] => Numbers[Roles.IndexOf(role)];

    /// <summary>A piece that lacks another's column has nulls in it.</summary>
    public static PointExtras Join(IReadOnlyList<(PointExtras Extras, int Rows)> pieces)
    {
        ReadOnlyMemory<T> Joined<T>(Func<PointExtras, ReadOnlyMemory<T>> column, T missing)
        {
            if (pieces.All(piece => column(piece.Extras).IsEmpty))
            {
                return default;
            }

            var joined = new T[pieces.Sum(piece => piece.Rows)];
            Array.Fill(joined, missing);
            var offset = 0;
            foreach (var (extras, rows) in pieces)
            {
                column(extras).CopyTo(joined.AsMemory(offset));
                offset += rows;
            }

            return joined;
        }

        return new PointExtras(
            [.. Roles.Select(role => Joined(extras => extras[role], double.NaN))],
            Joined(extras => extras.Classes, null));
    }

    public static PointExtras Read(PackedReader reader)
    {
        ReadOnlyMemory<double>[] numbers = [.. Roles.Select(_ => reader.Read<double>())];
        return new PointExtras(numbers, reader.ReadNames());
    }

    public PointExtras With(ColumnRole role, ReadOnlyMemory<double> column) =>
        this with { Numbers = [.. Roles.Select(each => each == role ? column : this[each])] };

    public void Write(PackedWriter writer)
    {
        foreach (var column in Numbers)
        {
            writer.Write(column.Span);
        }

        writer.WriteNames(Classes.Span);
    }

    public PointExtras Slice(Range rows) => new(
        [.. Numbers.Select(column => column.IsEmpty ? column : column[rows])],
        Classes.IsEmpty ? Classes : Classes[rows]);

    /// <summary>These rows, in this order.</summary>
    public PointExtras Select(int[] rows) => new([.. Numbers.Select(column => column.Pick(rows))], Classes.Pick(rows));
}
