using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// Reduces the paths in a run's messages to base names. A report is handed on, and directory names may identify users
/// or patients.
/// </summary>
internal sealed partial class PathRedactor(RunManifest run)
{
    /// <summary>The input directories whose end <see cref="DirectoryPattern"/> cannot find, longest first.</summary>
    private readonly string[] undelimitedDirectories =
    [
        .. run.InputPaths
            .Select(path => path[..^Path.GetFileName(path).Length])
            .Distinct()
            .Where(directory => directory.Length > 1 && DirectoryPattern().Match(directory).Length < directory.Length)
            .OrderByDescending(directory => directory.Length),
    ];

    [return: NotNullIfNotNull(nameof(message))]
    public string? RedactPaths(string? message)
    {
        foreach (var directory in undelimitedDirectories)
        {
            message = message?.Replace(directory, "", StringComparison.Ordinal);
        }

        return message is null ? null : DirectoryPattern().Replace(message, "");
    }

    /// <summary>The directories of a path that is absolute or begins with a dot, and has no space or quote.</summary>
    [GeneratedRegex("""(?<![^\s'"(])([A-Za-z]:|\.\.?)?[\\/]([^\s'"\\/]+[\\/])+""")]
    private static partial Regex DirectoryPattern();
}
