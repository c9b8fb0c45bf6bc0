using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Reporting.Genome;

/// <summary>The vertical axis of a genome of copy numbers.</summary>
internal static class CopyAxis
{
    private const int Least = 4;
    private const int Most = 16;

    /// <summary>One above all but 1% of the bases, so that an amplicon does not flatten the rest.</summary>
    public static int Top(SampleCalls calls)
    {
        var rows = calls.CopyNumbers.Values.SelectMany(each => each).Where(row => row.Number is not null).ToList();
        var left = 0.01 * rows.Sum(row => row.End - row.Start + 1.0);
        var highest = rows.OrderByDescending(row => row.Number!.Total)
            .FirstOrDefault(row => (left -= row.End - row.Start + 1.0) < 0);
        return Math.Clamp((highest.Number?.Total ?? 0) + 1, Least, Most);
    }
}
