using ClusterSegmentation.Inference;
using static ClusterSegmentation.Formats.Shards.ScaleAssumptions;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What a file's values show about their scale, gathered in constant memory.</summary>
internal sealed class ValueEvidence
{
    /// <summary>Log ratios scatter around 0, so this many with none below it are something else.</summary>
    private const int ValuesToRuleOutLogs = 100;

    /// <summary>Fewer will do where they also lie far from 0.</summary>
    private const int ValuesToJudgeLevel = 20;

    /// <summary>Above the log2 ratio of three copies, and below a linear ratio's 1.</summary>
    private const double LeastRatio = 0.7;

    /// <summary>Between the 2 of copy numbers and the log2 of the fewest reads that a bin usefully holds.</summary>
    private const double LeastLogCount = 2.5;

    /// <summary>Ratios and copy numbers are typically less.</summary>
    private const double MostCopies = 4.5;

    /// <summary>The log2 of a million reads.</summary>
    private const double MostLog = 20;

    private static readonly double[] Levels = [LeastRatio, LeastLogCount, MostCopies, MostLog];

    private readonly long[] reaching = new long[Levels.Length];
    private double[] above = [];
    private long values;
    private long positive;
    private long repeats;
    private bool minusOne;
    private bool minusInfinity;
    private bool otherNegative;
    private bool farNegative;
    private bool fractional;

    /// <summary>Missing ones included.</summary>
    public long Cells { get; private set; }

    public bool HasZero { get; private set; }

    public bool HasCodes { get; private set; }

    public bool NeverNegative => values >= ValuesToRuleOutLogs && !minusOne && !IsSigned;

    private bool IsSigned => otherNegative || minusInfinity;

    /// <summary>Whether the values lie well above 0 and never below it, but for a mask of -1.</summary>
    private bool IsPositive => values >= ValuesToJudgeLevel && !IsSigned && MedianReaches(LeastRatio);

    private bool IsWhole => values > 0 && !fractional && !IsSigned && (!minusOne || IsPositive);

    /// <summary>Counts are noisy: whatever their mean, under a third of the positive ones repeat the last.</summary>
    private bool IsStepwise => IsPositive && repeats * 4 > positive * 3 && !MedianReaches(MostLog);

    public void Add(ReadOnlySpan<double> row)
    {
        above = above.Length == row.Length ? above : new double[row.Length];
        Cells += row.Length;
        for (var column = 0; column < row.Length; column++)
        {
            var value = row[column];
            minusInfinity |= double.IsNegativeInfinity(value);
            HasCodes |= ValueScale.IsCode(value);
            if (double.IsFinite(value) && !ValueScale.IsCode(value))
            {
                Add(value, above[column]);
                above[column] = value;
            }
        }
    }

    /// <summary>The scale, and the phrase that tells the user of it.</summary>
    public (ValueScale Scale, string Phrase) Decide(ValueRule rule)
    {
        var (kind, phrase) = rule switch
        {
            ValueRule.AsGiven => (ValueKind.Unknown, "values as given"),
            ValueRule.Log2 => (ValueKind.Log2, "log2 values"),
            ValueRule.Log10 => (ValueKind.Log2, "log10 values, turned into log2"),
            ValueRule.BareLog => (ValueKind.Log2, BareLog),
            ValueRule.BareLog10 => (ValueKind.Log2, $"log10 values as this tool writes, turned into log2{ByColumns}"),
            ValueRule.Count => (ValueKind.Count, "counts"),
            ValueRule.Linear => (ValueKind.Linear, "linear values, with -1 as missing"),
            ValueRule.Depth or ValueRule.Ratio when otherNegative =>
                (ValueKind.Log2, $"log2 values, since some are negative{ByScale}"),
            ValueRule.Depth => (ValueKind.Linear, "linear depths"),
            ValueRule.Ratio => (ValueKind.Linear, "linear ratios, with -1 as missing"),
            _ => Infer(rule),
        };
        var scale = new ValueScale(kind)
        {
            Factor = rule is ValueRule.Log10 or ValueRule.BareLog10 ? Math.Log2(10) : 1,
            MinusOneIsMissing = minusOne && kind is ValueKind.Linear or ValueKind.Count,
            KeepsCodes = HasCodes && farNegative,
        };
        return (scale, phrase);
    }

    private (ValueKind, string) Infer(ValueRule rule)
    {
        var masked = minusOne ? ", and -1 is missing" : "";
        if (IsWhole)
        {
            return IsStepwise
                ? (ValueKind.Linear, $"copy numbers, since all are whole and most repeat the last{masked}{ByScale}")
                : rule == ValueRule.Coverage ? (ValueKind.Count, $"counts{masked}")
                : (ValueKind.Count, $"counts, since all are whole numbers{masked}{ByScale}");
        }

        var linear = (ValueKind.Linear, $"linear values, since none is negative{masked}{ByScale}");
        return rule switch
        {
            ValueRule.Coverage or ValueRule.UsuallyLogged when IsSigned =>
                (ValueKind.Log2, "log2 values, since some are negative"),
            ValueRule.UsuallyLogged when MedianReaches(LeastLogCount) && !MedianReaches(MostLog) =>
                (ValueKind.Log2, $"log2 of read counts, as this tool writes them{ByScale}"),
            ValueRule.UsuallyLogged when !IsPositive =>
                (ValueKind.Log2, $"log2 values, as this tool writes them{ByScale}"),
            ValueRule.Unnamed when IsPositive && (!MedianReaches(MostCopies) || MedianReaches(MostLog)) => linear,
            not ValueRule.Unnamed when IsPositive || NeverNegative => linear,
            _ => (ValueKind.Unknown, "values as given"),
        };
    }

    private void Add(double value, double previous)
    {
        values++;
        positive += value > 0 ? 1 : 0;
        repeats += value > 0 && value == previous ? 1 : 0;
        HasZero |= value == 0;
        minusOne |= value == -1;
        otherNegative |= value < 0 & value != -1;
        fractional |= value != Math.Truncate(value);

        // Below -1000 lie only the codes for a depth of 0, such as QDNAseq's -1022.
        farNegative |= value is < -100 and > -1000;
        for (var level = 0; level < Levels.Length && value >= Levels[level]; level++)
        {
            reaching[level]++;
        }
    }

    private bool MedianReaches(double level) => reaching[Array.IndexOf(Levels, level)] * 2 > values;
}
