using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>Equal bins along the genome axis. A bin belongs to the chromosome that holds its middle.</summary>
internal sealed class GenomeBins(GenomeLayout genome, int count)
{
    private readonly double width = genome.Length / count;

    public int Count => count;

    /// <summary>The bins that the bases <paramref name="start"/> to <paramref name="end"/> touch, and how much of each.</summary>
    public IEnumerable<(int Bin, double Bases)> Over(string chromosome, long start, long end)
    {
        var span = genome[chromosome];
        var (from, to) = (span.Place(start - 1), span.Place(end));
        var first = (int)Math.Max(Math.Floor(from / width), Math.Ceiling((span.Offset / width) - 0.5));
        var past = (int)Math.Min(Math.Ceiling(to / width), Math.Ceiling(((span.Offset + span.Length) / width) - 0.5));
        for (var bin = first; bin < Math.Min(past, count); bin++)
        {
            yield return (bin, Math.Min(to, (bin + 1) * width) - Math.Max(from, bin * width));
        }
    }
}
