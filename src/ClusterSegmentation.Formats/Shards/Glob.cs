using System.Text.RegularExpressions;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Expands <c>*</c>, <c>?</c>, <c>[a-z]</c> and <c>**</c> as a shell would, for patterns that were quoted or typed on Windows.</summary>
internal static partial class Glob
{
    public static bool IsPattern(string text) => text.AsSpan().ContainsAny("*?[");

    /// <summary>The deepest folder that a pattern names outright.</summary>
    public static string Root(string pattern)
    {
        var root = Path.GetFullPath(pattern);
        while (!Directory.Exists(root) && Path.GetDirectoryName(root) is { } parent)
        {
            root = parent;
        }

        return root;
    }

    public static IEnumerable<string> Expand(string pattern)
    {
        var full = Path.GetFullPath(pattern);
        var root = Path.GetPathRoot(full)!;
        IEnumerable<string> paths = [root];
        foreach (var part in full[root.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries))
        {
            paths = paths.Where(Directory.Exists).SelectMany(folder => Step(folder, part));
        }

        return paths.Distinct().Order(StringComparer.Ordinal);
    }

    private static IEnumerable<string> Step(string folder, string part)
    {
        var literal = Path.Combine(folder, part);
        if (Path.Exists(literal))
        {
            return [literal];
        }

        if (part == "**")
        {
            var options = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint };
            return Directory.EnumerateDirectories(folder, "*", options).Where(path => !path.AsSpan(folder.Length).Contains($"{Path.DirectorySeparatorChar}_", StringComparison.Ordinal)).Prepend(folder);
        }

        if (!IsPattern(part))
        {
            return [];
        }

        var expression = Token().Replace(part, token => token.Value switch
        {
            "*" => ".*",
            "?" => ".",
            ['[', '!' or '^', .. var set, ']'] when set.Length > 0 => $"[^{set}]",
            ['[', _, ..] => token.Value,
            _ => Regex.Escape(token.Value),
        });
        try
        {
            var matcher = new Regex($"^{expression}$", RegexOptions.Singleline);
            return Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions()).Where(path => matcher.IsMatch(Path.GetFileName(path)));
        }
        catch (RegexParseException e)
        {
            throw new UserErrorException($"'{part}' is not a valid pattern. Use *, ?, ** or a set such as [0-9].", e);
        }
    }

    [GeneratedRegex(@"\[[^\]\[\\]+\]|.", RegexOptions.Singleline)]
    private static partial Regex Token();
}
