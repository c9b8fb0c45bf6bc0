namespace ClusterSegmentation.Formats.Import;

/// <summary>Writes rows of one value straight to the shard.</summary>
internal sealed class LongWriter(ShardWriter shard) : IPointWriter
{
    public void Add(PointSink names, in Place place, ReadOnlySpan<double> cells) => shard.Add(
        names.Samples[place.Sample], names.Chromosomes[place.Chromosome], place, cells, names.ClassOf(place));

    public void Finish(PointSink names)
    {
    }

    public void Dispose()
    {
    }
}
