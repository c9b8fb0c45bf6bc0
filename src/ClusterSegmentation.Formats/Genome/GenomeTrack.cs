using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>A fraction along the genome, such as GC or mappability, that can be averaged onto any bins.</summary>
internal abstract class GenomeTrack
{
    /// <summary>The mean of a bin of which the track says that too much is unknown, as in an assembly's gap.</summary>
    public const float Gap = -1;

    /// <summary>A bin with fewer known bases holds fewer reads than its width promises.</summary>
    private const double LeastKnown = 0.9;

    public static GenomeTrack Unpack(ReadOnlySpan<byte> packed)
    {
        var reader = new PackedReader(packed);
        return reader.ReadText() == nameof(SequenceTrack) ? new SequenceTrack(reader) : new IntervalTrack(reader);
    }

    public byte[] Pack()
    {
        var writer = new PackedWriter();
        writer.Write(GetType().Name);
        Write(writer);
        return writer.Finish();
    }

    /// <summary>Gives each bin its mean, <see cref="Gap"/>, or NaN where the track does not reach.</summary>
    public abstract void Average(
        string chromosome, ReadOnlySpan<long> starts, ReadOnlySpan<long> ends, Span<float> means);

    protected abstract void Write(PackedWriter writer);

    /// <summary>The mean over the known bases among those that are covered.</summary>
    protected static float Mean(double sum, double known, double covered) =>
        covered == 0 ? float.NaN : known < LeastKnown * covered ? Gap : (float)(sum / known);
}
