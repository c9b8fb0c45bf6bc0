using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>A value for each of some intervals. A negative one, or NaN, is unknown.</summary>
internal sealed class IntervalTrack : GenomeTrack
{
    private readonly OrderedDictionary<string, Rows> byChromosome = [];

    /// <param name="chromosomes">Each one's 1-based intervals, in order of their starts.</param>
    public IntervalTrack(IEnumerable<(string Name, long[] Starts, long[] Ends, float[] Values)> chromosomes)
    {
        foreach (var (name, starts, ends, values) in chromosomes)
        {
            byChromosome.TryAdd(ChromosomeNames.Key(name), new Rows(starts, ends, values));
        }
    }

    public IntervalTrack(PackedReader reader)
    {
        for (var left = reader.ReadNumber(); left > 0; left--)
        {
            var key = reader.ReadText();
            var (starts, ends) = reader.ReadPlaces();
            byChromosome.Add(key, new Rows(starts, ends, reader.Read<float>()));
        }
    }

    public override void Average(
        string chromosome, ReadOnlySpan<long> starts, ReadOnlySpan<long> ends, Span<float> means)
    {
        if (!byChromosome.TryGetValue(ChromosomeNames.Key(chromosome), out var rows))
        {
            means.Fill(float.NaN);
            return;
        }

        for (int bin = 0, first = 0; bin < starts.Length; bin++)
        {
            while (first < rows.Ends.Length && rows.Ends[first] < starts[bin])
            {
                first++;
            }

            means[bin] = rows.MeanFrom(first, starts[bin], ends[bin]);
        }
    }

    protected override void Write(PackedWriter writer)
    {
        writer.Write(byChromosome.Count);
        foreach (var (key, rows) in byChromosome)
        {
            writer.Write(key);
            writer.WritePlaces(rows.Starts, rows.Ends);
            writer.Write<float>(rows.Values);
        }
    }

    private sealed record Rows(long[] Starts, long[] Ends, float[] Values)
    {
        /// <summary>Each interval counts by its overlap. One that is the bin itself stands alone.</summary>
        public float MeanFrom(int first, long start, long end)
        {
            double sum = 0, known = 0, covered = 0;
            for (var row = first; row < Starts.Length && Starts[row] <= end; row++)
            {
                if (Starts[row] == start && Ends[row] == end)
                {
                    return Values[row] >= 0 ? Values[row] : Gap;
                }

                var overlap = Math.Max(0, Math.Min(end, Ends[row]) - Math.Max(start, Starts[row]) + 1);
                covered += overlap;
                if (Values[row] >= 0)
                {
                    known += overlap;
                    sum += overlap * (double)Values[row];
                }
            }

            return Mean(sum, known, covered);
        }
    }
}
