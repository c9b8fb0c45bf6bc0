using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// What the first page says of the run. Its lists are bounded; each sample's page has all of its own.
/// </summary>
internal static partial class RunSummary
{
    private const int MostFailures = 500;
    private const int MostKindsOfWarning = 50;
    private const int MostExamples = 5;

    public static string[] Warnings(ProfileRow profile) =>
        profile.Warnings?.Split(ResultTables.WarningSeparator, StringSplitOptions.RemoveEmptyEntries) ?? [];

    public static object Of(ResultFolder folder)
    {
        var (run, profiles) = (folder.Run, folder.Profiles);
        var redactor = new PathRedactor(run);
        string FormatMessage(string? text) => TruncateText(redactor.RedactPaths(text));

        var kinds = profiles
            .SelectMany(Warnings, (profile, text) => (profile.Key, Text: text))
            .GroupBy(warning => Figures().Replace(warning.Text, "#"))
            .OrderByDescending(kind => kind.Count())
            .ToList();
        return new
        {
            Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Path))),
            run.ProgramVersion,
            run.Complete,
            run.MixWarning,
            run.Started,
            run.Seconds,
            InferenceSeconds = profiles.Select(p => p.Seconds).Where(double.IsFinite).Sum(),
            Total = Math.Max(run.Profiles.Total, profiles.Count),
            Done = profiles.Count(p => !p.Failed),
            Failed = profiles.Count(p => p.Failed),
            Warned = profiles.Count(p => Warnings(p).Length > 0),
            Points = profiles.Where(p => p.Ok).Sum(p => (long)p.Points),
            Settings = run.Settings.Select(setting => new[] { setting.Key, TruncateText(setting.Value) }),
            FailedFileCount = run.FailedFiles.Count,
            FailedFiles = run.FailedFiles
                .Take(MostFailures)
                .Select(file => new { Path = Path.GetFileName(file.Path), Error = FormatMessage(file.Error) }),
            Failures = profiles
                .Where(p => p.Failed)
                .Take(MostFailures)
                .Select(p => new { p.Key.Sample, p.Key.Chromosome, p.Key.Part, Error = FormatMessage(p.Error) }),
            WarningKinds = kinds.Count,
            Warnings = kinds.Take(MostKindsOfWarning).Select(kind => new
            {
                Text = FormatMessage(kind.First().Text),
                Count = kind.Count(),
                Examples = kind.Take(MostExamples).Select(warning => warning.Key),
            }),
        };
    }

    private static string TruncateText(string? text) => text is { Length: > 600 } ? text[..600] + "…" : text ?? "";

    // Warnings that differ only in their numbers are of one kind.
    [GeneratedRegex("[0-9][0-9.,]*(E[-+][0-9]+)?")]
    private static partial Regex Figures();
}
