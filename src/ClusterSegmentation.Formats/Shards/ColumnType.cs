using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>What a Parquet column's stored values mean.</summary>
/// <param name="Stored">The physical type, or null for a nested column.</param>
/// <param name="Unusable">What the column holds, if that is neither numbers nor text.</param>
/// <param name="Unsigned">Whether stored integers are to be read without a sign.</param>
/// <param name="Scale">The digits after the point, for a decimal.</param>
/// <param name="IsHalf">Whether stored pairs of bytes are 16-bit floats.</param>
internal sealed record ColumnType(Physical? Stored, string? Unusable, bool Unsigned, int? Scale, bool IsHalf)
{
    private const long LargestExact = 1L << 53;
    private const int LargestExactPower = 22;

    private readonly double divisor = double.Parse($"1e{Scale ?? 0}", CultureInfo.InvariantCulture);

    public bool IsBytes => Stored is Physical.BYTE_ARRAY or Physical.FIXED_LEN_BYTE_ARRAY;

    public bool IsText => Unusable is null && IsBytes && Scale is null && !IsHalf;

    public bool IsInteger => Unusable is null && Stored is Physical.INT32 or Physical.INT64 && Scale is null or 0;

    public static ColumnType Of(SchemaElement element)
    {
        var (logical, converted) = (element.LogicalType, element.ConvertedType);
        var unusable =
            element.Type is null || element.RepetitionType == FieldRepetitionType.REPEATED ? "lists or nested values"
            : element.Type == Physical.BOOLEAN ? "booleans"
            : logical?.UUID is not null ? "UUIDs"
            : element.Type == Physical.INT96 || logical?.DATE is not null || logical?.TIME is not null || logical?.TIMESTAMP is not null
                || converted is ConvertedType.DATE or ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS or ConvertedType.TIMESTAMP_MILLIS
                    or ConvertedType.TIMESTAMP_MICROS or ConvertedType.INTERVAL ? "dates or times"
            : null;
        var unsigned = logical?.INTEGER is { IsSigned: false }
            || converted is ConvertedType.UINT_8 or ConvertedType.UINT_16 or ConvertedType.UINT_32 or ConvertedType.UINT_64;
        var scale = logical?.DECIMAL?.Scale ?? (converted == ConvertedType.DECIMAL ? element.Scale ?? 0 : null);
        return new ColumnType(element.Type, unusable, unsigned, scale, logical?.FLOAT16 is not null);
    }

    public double ToDouble(long stored) =>
        Unsigned ? (ulong)stored
        : Scale is null or 0 ? stored
        : stored is > -LargestExact and < LargestExact && Scale is > 0 and <= LargestExactPower ? stored / divisor
        : Rounded(stored);

    public double ToDouble(ReadOnlySpan<byte> stored)
    {
        if (IsHalf)
        {
            return (double)BinaryPrimitives.ReadHalfLittleEndian(stored);
        }

        var unscaled = new BigInteger(stored, isUnsigned: false, isBigEndian: true);
        return unscaled.GetBitLength() < 63 ? ToDouble((long)unscaled) : Rounded(unscaled);
    }

    // Dividing would round twice.
    private double Rounded(BigInteger unscaled) => double.Parse(FormattableString.Invariant($"{unscaled}e{-Scale}"), CultureInfo.InvariantCulture);
}
