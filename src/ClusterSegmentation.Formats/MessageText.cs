using System.Globalization;

namespace ClusterSegmentation.Formats;

/// <summary>Puts a file's own text into a message, short and without control characters.</summary>
internal static class MessageText
{
    private const int LongestText = 60;
    private const int LongestList = 12;

    public static string Quote(ReadOnlySpan<char> text) => $"'{Plain(text.Length > LongestText ? $"{text[..LongestText]}..." : text.ToString())}'";

    public static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static string List(IEnumerable<string> names)
    {
        var all = names.ToList();
        return string.Join(", ", all.Take(LongestList).Select(name => Quote(name))) + (all.Count > LongestList ? $" and {all.Count - LongestList} more" : "");
    }

    public static string Count(long number, string noun) => string.Create(CultureInfo.InvariantCulture, $"{number:N0} {noun}{(number == 1 ? "" : "s")}");
}
