using System.IO.Compression;
using ClusterSegmentation.Formats.Shards;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>Writes simulated profiles to one Parquet shard, a row group at a time.</summary>
internal sealed class ShardBuffer(bool counts, IReadOnlyList<ColumnRole> extraRoles)
{
    private const int GroupRows = 1 << 17;

    private readonly DataField sample = new DataField<string>("sample", false);
    private readonly DataField chromosome = new DataField<string>("chromosome", false);
    private readonly DataField position = new DataField<long>("position");
    private readonly DataField value = counts ? new DataField<long>("count") : new DataField<double>("value");
    private readonly ReadOnlyMemory<char>[] samples = new ReadOnlyMemory<char>[GroupRows];
    private readonly ReadOnlyMemory<char>[] chromosomes = new ReadOnlyMemory<char>[GroupRows];
    private readonly long[] positions = new long[GroupRows];
    private readonly double[] values = new double[GroupRows];
    private readonly (DataField Field, double?[] Cells)[] extras =
        [.. extraRoles.Select(role => (FieldOf(role), new double?[GroupRows]))];

    private int rows;

    public async Task WriteAsync(Stream stream, IEnumerable<SimulatedProfile> profiles)
    {
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Zstd,
            CompressionLevel = CompressionLevel.Optimal,
        };
        options.ColumnEncodingHints[sample.Name] = options.ColumnEncodingHints[chromosome.Name] = EncodingHint.Dictionary;
        options.ColumnEncodingHints[position.Name] = EncodingHint.DeltaBinaryPacked;
        var schema = new ParquetSchema([sample, chromosome, position, value, .. extras.Select(extra => extra.Field)]);
        await using var writer = await ParquetWriter.CreateAsync(schema, stream, options);
        foreach (var profile in profiles)
        {
            for (var i = 0; i < profile.Values.Length; i++)
            {
                samples[rows] = profile.Sample.AsMemory();
                chromosomes[rows] = profile.Chromosome.AsMemory();
                positions[rows] = profile.Position(i + 1);
                values[rows] = profile.Values[i];
                for (var extra = 0; extra < extras.Length; extra++)
                {
                    extras[extra].Cells[rows] = profile.Extras[extra][i] is var cell and not double.NaN ? cell : null;
                }

                if (++rows == GroupRows)
                {
                    await FlushAsync(writer);
                }
            }
        }

        if (rows > 0)
        {
            await FlushAsync(writer);
        }
    }

    private static DataField FieldOf(ColumnRole role) => AlleleDesign.Columns.Contains(role)
        ? new DataField<int?>(ColumnChoices.NameOf(role))
        : new DataField<double?>(ColumnChoices.NameOf(role));

    private async Task FlushAsync(ParquetWriter writer)
    {
        using var group = writer.CreateRowGroup();
        await group.WriteAsync<ReadOnlyMemory<char>>(sample, samples.AsMemory(0, rows));
        await group.WriteAsync<ReadOnlyMemory<char>>(chromosome, chromosomes.AsMemory(0, rows));
        await group.WriteAsync<long>(position, positions.AsMemory(0, rows));
        await (counts
            ? group.WriteAsync<long>(value, Array.ConvertAll(values, v => (long)v).AsMemory(0, rows))
            : group.WriteAsync<double>(value, values.AsMemory(0, rows)));
        foreach (var (field, cells) in extras)
        {
            await (field.ClrType == typeof(int)
                ? group.WriteAsync<int>(field, Array.ConvertAll(cells, cell => (int?)cell).AsMemory(0, rows))
                : group.WriteAsync<double>(field, cells.AsMemory(0, rows)));
        }

        group.CompleteValidate();
        rows = 0;
    }
}
