using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Rows of one sample and chromosome, by column. There may be no weights.</summary>
internal sealed record PointRows(
    ReadOnlyMemory<long> Starts,
    ReadOnlyMemory<long> Ends,
    ReadOnlyMemory<double> Values,
    ReadOnlyMemory<double> Weights)
{
    public PointExtras Extras { get; init; } = PointExtras.None;

    public int Count => Values.Length;

    public static PointRows Of(ProfileSlice slice) =>
        new(slice.Start, slice.End, slice.Value, slice.Weight) { Extras = slice.Extras };

    public static PointRows Join(IReadOnlyList<PointRows> pieces) => pieces is [var only]
        ? only
        : new PointRows(
            Join(pieces, piece => piece.Starts),
            Join(pieces, piece => piece.Ends),
            Join(pieces, piece => piece.Values),
            Join(pieces, piece => piece.Weights))
        {
            Extras = PointExtras.Join([.. pieces.Select(piece => (piece.Extras, piece.Count))]),
        };

    public static PointRows Unpack(ReadOnlySpan<byte> packed)
    {
        var reader = new PackedReader(packed);
        var (starts, ends) = reader.ReadPlaces();
        return new(starts, ends, reader.Read<double>(), reader.Read<double>()) { Extras = PointExtras.Read(reader) };
    }

    public double WeightAt(int row) => Weights.IsEmpty ? 1 : Weights.Span[row];

    /// <summary>A negative or infinite weight is kept, to fail its profile with a reason.</summary>
    /// <param name="row">From 0.</param>
    /// <param name="floored">Whether minus infinity is a depth of 0, and not a missing value.</param>
    public bool IsUsable(int row, bool floored) =>
        (double.IsFinite(Values.Span[row]) || (floored && double.IsNegativeInfinity(Values.Span[row])))
        && WeightAt(row) is not (0 or double.NaN);

    public int CountUsable(bool floored)
    {
        var usable = 0;
        for (var row = 0; row < Count; row++)
        {
            usable += IsUsable(row, floored) ? 1 : 0;
        }

        return usable;
    }

    /// <summary>These rows, in this order.</summary>
    public PointRows Select(int[] rows) =>
        new(Starts.Pick(rows), Ends.Pick(rows), Values.Pick(rows), Weights.Pick(rows)) { Extras = Extras.Select(rows) };

    public byte[] Pack()
    {
        var writer = new PackedWriter();
        writer.WritePlaces(Starts.Span, Ends.Span);
        writer.Write(Values.Span);
        writer.Write(Weights.Span);
        Extras.Write(writer);
        return writer.Finish();
    }

    private static T[] Join<T>(IReadOnlyList<PointRows> pieces, Func<PointRows, ReadOnlyMemory<T>> column)
    {
        var joined = new T[pieces.Sum(piece => column(piece).Length)];
        var offset = 0;
        foreach (var piece in pieces)
        {
            column(piece).CopyTo(joined.AsMemory(offset));
            offset += column(piece).Length;
        }

        return joined;
    }
}
