using System.Globalization;
using System.Text;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>
/// Spells users' text so that it stays one field of text in each format. Ordinary names pass unchanged.
/// </summary>
internal static class SafeText
{
    /// <summary>A name in a table that a spreadsheet may open. A leading # would make the row a comment.</summary>
    public static string Name(string name) =>
        NoFormula(Encode(name, (c, first) => c.Value == '"' || (first && c.Value == '#')));

    /// <summary>A sentence or JSON in such a table.</summary>
    public static string Sentence(string text) => NoFormula(MessageText.Plain(text));

    /// <summary>
    /// A field of BED or bedGraph, whose readers also split at spaces and skip lines that start with these words.
    /// </summary>
    public static string BedField(string name)
    {
        var header = name.StartsWith("track", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith("browser", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith('#');
        return NoFormula(Encode(name, (c, first) => Rune.IsWhiteSpace(c) || c.Value == '"' || (first && header)));
    }

    public static string VcfSample(string name) => Encode(name, (_, _) => false);

    public static string VcfValue(string name) =>
        Encode(name, (c, _) => Rune.IsWhiteSpace(c) || c.Value is ':' or ';' or '=' or '%' or ',' || name == ".");

    /// <summary>A contig takes printable ASCII apart from brackets, quotes, commas and backslashes.</summary>
    public static string VcfContig(string name) =>
        Encode(name, (c, first) => c.Value is <= ' ' or > '~'
            || "\\,\"'`()[]{}<>".Contains((char)c.Value, StringComparison.Ordinal)
            || (first && c.Value is '*' or '=' or '#'));

    /// <summary>cBioPortal's identifiers take letters, digits, points, underscores and hyphens.</summary>
    public static string PortalId(string name)
    {
        static bool Allowed(char c, int at) => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' || (c == '-' && at > 0);
        return name.Length == 0 ? "_" : string.Concat(name.Select((c, at) => Allowed(c, at) ? c : '_'));
    }

    /// <summary>Spells each name, keeps different names different, and reports the changes.</summary>
    public static Dictionary<string, string> Spellings(
        string what, IEnumerable<string> names, Func<string, string> spell, Action<string> warn)
    {
        var spellings = names.Distinct().ToDictionary(name => name, spell);
        var changed = spellings.Where(s => s.Key != s.Value).ToList();
        var taken = spellings.Where(s => s.Key == s.Value).Select(s => s.Key).ToHashSet();
        foreach (var (name, spelt) in changed)
        {
            for (var copy = 2; !taken.Add(spellings[name]); copy++)
            {
                spellings[name] = $"{spelt}_{copy}";
            }
        }

        if (changed.Count > 0)
        {
            var examples = changed.Take(5).Select(s => $"{MessageText.Plain(s.Key)} to {spellings[s.Key]}");
            warn($"To stay plain text in this format, {MessageText.Count(changed.Count, $"{what} name")} "
                + $"had to be respelt, such as {string.Join(", ", examples)}.");
        }

        return spellings;
    }

    // A spreadsheet runs a cell that starts with one of these, even from inside quotes.
    private static string NoFormula(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '"', ..]
        && !(double.TryParse(text, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
            ? "'" + text
            : text;

    /// <summary>
    /// Percent-encodes control characters and those that the rule picks. The rule is told whether it has the first one.
    /// </summary>
    private static string Encode(string text, Func<Rune, bool, bool> reserved)
    {
        var spelt = new StringBuilder();
        foreach (var c in text.EnumerateRunes())
        {
            spelt.Append(Rune.IsControl(c) || c.Value is 0x2028 or 0x2029 || reserved(c, spelt.Length == 0)
                ? string.Concat(Encoding.UTF8.GetBytes(c.ToString()).Select(b => $"%{b:X2}"))
                : c.ToString());
        }

        return spelt.Length == 0 ? "_" : spelt.ToString();
    }
}
