using System.Globalization;
using System.Text;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Finds different names that may mean one thing, and one name that may mean two samples.</summary>
internal static class NameWarnings
{
    private const int MostOfAKind = 10;

    /// <summary>Cyrillic and Greek letters, and then the Latin ones that they print like.</summary>
    private const string Twins = "АВЕКМНОРСТХаеорсхΑΒΕΖΗΙΚΜΝΟΡΤΥΧομ";
    private const string Latin = "ABEKMHOPCTXaeopcxABEZHIKMNOPTYXoµ";

    public static IEnumerable<string> Of(IReadOnlyList<Sample> samples, IReadOnlyList<string> chromosomes)
    {
        IEnumerable<string>[] kinds =
        [
            Alike("samples", [.. samples.Select(sample => sample.Name)]),
            Alike("chromosomes", chromosomes),
            samples.Select(InSeveralFolders).OfType<string>(),
            ChromosomeNames.HasTwoSpellings(chromosomes) ? samples.Select(SpeltTwice).OfType<string>() : [],
        ];
        foreach (var warnings in kinds.Select(kind => kind.ToList()))
        {
            foreach (var warning in warnings.Take(MostOfAKind))
            {
                yield return warning;
            }

            if (warnings.Count > MostOfAKind)
            {
                yield return $"the same holds for {MessageText.Count(warnings.Count - MostOfAKind, "more name")}.";
            }
        }
    }

    private static IEnumerable<string> Alike(string what, IReadOnlyList<string> names)
    {
        var foldsAccents = names.Any(name => name.Any(IsMark));
        return
            from name in names
            group name by Looks(name, foldsAccents) into alike
            where alike.Count() > 1
            select $"the {what} {string.Join(" and ", alike.Select(Spelt))} print alike but differ, so they are kept "
                + "apart. If they are one, spell them the same.";
    }

    private static string? InSeveralFolders(Sample sample)
    {
        var files = sample.AssumedIn.DistinctBy(source => Path.GetDirectoryName(source.Path)).Take(2).ToList();
        return files is [var one, var other]
            ? $"{one.Path} and {other.Path} are both taken for sample {MessageText.Quote(sample.Name)}. If they are "
                + "two samples, rename one, or put each in a folder called sample=NAME."
            : null;
    }

    private static string? SpeltTwice(Sample sample) =>
        sample.Tracks.GroupBy(track => ChromosomeNames.Key(track.Chromosome))
            .FirstOrDefault(same => same.Count() > 1)?.ToList() is [var one, var other, ..]
            ? $"sample {MessageText.Quote(sample.Name)} has both {MessageText.Quote(one.Chromosome)}, in "
                + $"{one.First.Path}, and {MessageText.Quote(other.Chromosome)}, in {other.First.Path}. They are "
                + "segmented apart; spell them the same if they are one, or rename one sample if these are two."
            : null;

    /// <summary>
    /// Equal for names that print alike. Without Unicode's tables an accent cannot be joined to its letter, so where
    /// any name has a loose one, all accented letters count as one.
    /// </summary>
    private static string Looks(string name, bool foldsAccents)
    {
        const char Accented = '\u00c0';
        var looks = new StringBuilder();
        foreach (var c in name.Where(c => char.GetUnicodeCategory(c) != UnicodeCategory.Format))
        {
            looks.Length -= IsMark(c) && looks.Length > 0 ? 1 : 0;
            looks.Append(c switch
            {
                _ when char.IsWhiteSpace(c) || char.IsControl(c) => ' ',
                _ when IsMark(c) || (foldsAccents && c is >= Accented and <= '\u024f') => Accented,
                _ when c == '\u2212' || char.GetUnicodeCategory(c) == UnicodeCategory.DashPunctuation => '-',
                >= '\uff01' and <= '\uff5e' => (char)(c - '\uff01' + '!'),
                _ => Twins.IndexOf(c) is >= 0 and var twin ? Latin[twin] : c,
            });
        }

        return string.Join(' ', looks.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private static bool IsMark(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;

    private static string Spelt(string name) =>
        $"'{string.Concat(name.Select(c => c is >= ' ' and <= '~' ? $"{c}" : $"<U+{(int)c:X4}>"))}'";
}
