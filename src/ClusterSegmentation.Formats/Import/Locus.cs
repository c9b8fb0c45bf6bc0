using System.Text.RegularExpressions;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A place that is written in one cell, as <c>chr1:100-159</c> or <c>chr1:100</c>.</summary>
internal readonly ref partial struct Locus
{
    /// <param name="cell">Has passed <see cref="Is"/>.</param>
    public Locus(ReadOnlySpan<char> cell)
    {
        var colon = cell.LastIndexOf(':');
        var bases = cell[(colon + 1)..];
        var dash = bases.IndexOf('-');
        Chromosome = cell[..colon];
        Start = Number(dash < 0 ? bases : bases[..dash]);
        End = Number(bases[(dash + 1)..]);
    }

    public ReadOnlySpan<char> Chromosome { get; }

    public long Start { get; }

    public long End { get; }

    public static bool Is(ReadOnlySpan<char> cell) => Pattern().IsMatch(cell);

    private static long Number(ReadOnlySpan<char> digits)
    {
        var number = 0L;
        foreach (var digit in digits)
        {
            number = digit == ',' ? number : (10 * number) + (digit - '0');
        }

        return number;
    }

    [GeneratedRegex(@"^[^\s:]+:[0-9][0-9,]{0,14}(-[0-9][0-9,]{0,14})?$")]
    private static partial Regex Pattern();
}
