using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Bases of one chromosome, counted from 1 and inclusive.</summary>
internal sealed partial record Region(string Chromosome, long Start, long End)
{
    /// <summary>Reads <c>CHR:START-END</c>, with or without commas, or a whole chromosome's name.</summary>
    public static Region Parse(string text, ResultFolder folder)
    {
        if (folder.Chromosomes.Contains(text) || !text.Contains(':', StringComparison.Ordinal))
        {
            return new Region(folder.Chromosome(text), 0, long.MaxValue);
        }

        var match = Pattern().Match(text);
        long? Base(string group) => long.TryParse(
            match.Groups[group].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
        return (Base("start"), Base("end")) switch
        {
            ({ } start, { } end) when start <= end =>
                new Region(folder.Chromosome(match.Groups["name"].Value), start, end),
            ({ }, { }) => throw new UserErrorException(
                $"--region {text} ends before it starts. Give the lower position first."),
            _ => throw new UserErrorException(
                $"--region '{text}' is not CHR:START-END in whole bases, such as chr8:120,000,000-130,000,000."),
        };
    }

    public bool Holds(long position) => position >= Start && position <= End;

    public override string ToString() => End == long.MaxValue ? Chromosome : $"{Chromosome}:{Start}-{End}";

    [GeneratedRegex("^(?<name>.+):(?<start>[0-9,]+)-(?<end>[0-9,]+)$")]
    private static partial Regex Pattern();
}
