using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch;

/// <summary>What the user asked of <c>run</c>.</summary>
internal sealed record RunRequest(IReadOnlyList<string> Inputs, string Out, RunSettings Settings, HostOptions Host)
{
    public const long DefaultBundleBytes = 256 << 20;

    /// <summary>The folder for the journal and scratch files, if not the one in <see cref="Out"/>.</summary>
    public string? State { get; init; }

    /// <summary>Null for SQLite.</summary>
    public PostgresAddress? Journal { get; init; }

    /// <summary>The file of <c>--config</c>, if any.</summary>
    public string? ConfigPath { get; init; }

    public bool Restart { get; init; }

    /// <summary>How many bytes of raw rows, over all tables, share a file name.</summary>
    public long BundleBytes { get; init; } = DefaultBundleBytes;

    public string StateRoot => Path.GetFullPath(State ?? Path.Combine(Out, RunManifest.StateDirectoryName));

    public bool StateIsOut => InputFiles.RealPath(StateRoot) == InputFiles.RealPath(Out);

    public bool StateIsDefault =>
        Path.TrimEndingDirectorySeparator(StateRoot)
        == Path.GetFullPath(Path.Combine(Out, RunManifest.StateDirectoryName));

    /// <summary>The full path of each file that an option names, by the option's name. Null if there is none.</summary>
    public Dictionary<string, string>? GetOptionFiles()
    {
        var paths = Settings.Files!.Stamps.ToDictionary(file => file.Key, file => Path.GetFullPath(file.Value.Path));
        if (ConfigPath is not null)
        {
            paths["config"] = Path.GetFullPath(ConfigPath);
        }

        return paths.Count > 0 ? paths : null;
    }

    /// <summary>The files to read, less the run's own when its folder lies among the inputs.</summary>
    public IReadOnlyList<InputFile> FindFiles(Action<string> say)
    {
        foreach (var folder in new[] { Out, StateRoot }.Where(File.Exists))
        {
            throw new UserErrorException($"{folder} is a file. --out and --state must name folders.");
        }

        OutputGuard.RequireOutsideResults(Out);
        if (!StateIsDefault)
        {
            OutputGuard.RequireOutsideResults(StateRoot, "--state");
        }

        static string Prefix(string path) =>
            Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) + Path.DirectorySeparatorChar;
        var sharesFolder = Inputs.Any(
            input => input != "" && Prefix(input).StartsWith(Prefix(Out), StringComparison.Ordinal));

        // Users have input folders called samples, so there only our own files are left out.
        var ours = ResultTables.OfProfiles(PosteriorDetail.Full).Select(table => table.Name).Append("report");
        var own = sharesFolder ? ours.Select(name => Path.Combine(Out, name)) : [Out];
        var found = InputFiles.Find(Inputs, [.. own, StateRoot], skipped: say);
        var alleles = InputFiles.Find(Settings.AllelePaths, [.. own, StateRoot], skipped: say);

        // A folder of inputs may hold the files of alleles too.
        var apart =
            alleles.Select(file => file.Path).Except(Inputs.Where(File.Exists).Select(Path.GetFullPath)).ToHashSet();
        var points = found.Where(file => !apart.Contains(file.Path)).ToList();
        return
        [
            .. (points.Count > 0 ? points : found)
                .Concat(alleles.Select(file => file with { IsAllelesOnly = true }))
                .Where(file => !TableFiles.IsTableFile(Out, file.Path)),
        ];
    }

    /// <summary>The run to go on with: the folder's earlier one, or a new one.</summary>
    /// <exception cref="UserErrorException">The earlier one has other inference settings.</exception>
    public RunManifest Continue(RunManifest? earlier)
    {
        if (earlier is null || Restart)
        {
            return new RunManifest
            {
                ProgramVersion = Versions.Program,
                ResultsVersion = Versions.Results,
                RunId = Guid.NewGuid().ToString("N"),
                Started = DateTimeOffset.UtcNow,
                Settings = Settings.Text,
            };
        }

        if (!Guid.TryParseExact(earlier.RunId, "N", out _))
        {
            throw new UserErrorException(
                $"The run_id in {Path.Combine(Out, RunManifest.FileName)} is damaged. "
                + "Delete that file and run the same command: the results in the tables are kept.");
        }

        if (Versions.IsLater(earlier.ResultsVersion))
        {
            throw new UserErrorException(
                $"{Out} holds results of version {earlier.ResultsVersion}, and this clusterseg gives the older "
                + $"{Versions.Results}. Upgrade clusterseg, use another --out, or use --restart to compute everything "
                + "again.");
        }

        var differences = Settings.Differences(earlier.Settings);
        return differences.TrueForAll(difference => RunSettings.ReadingOptions.Contains(difference.Name))
            ? earlier
            : throw OtherSettings(earlier);
    }

    /// <summary>Refuses a plan that would replace results because files are now read differently.</summary>
    public void RequireCompatible(RunManifest run, Planning.RunPlan plan)
    {
        if (plan.Outdated > 0 && Settings.Differences(run.Settings).Count > 0)
        {
            throw OtherSettings(run);
        }
    }

    public TableFiles FilesOf(RunManifest run) => new(Out, ResultTables.For(Settings.Posteriors), run);

    private UserErrorException OtherSettings(RunManifest earlier)
    {
        var differences = Settings.Differences(earlier.Settings).Select(difference => difference.Description);
        return new UserErrorException(
            $"{Out} holds a run with other settings: {string.Join("; ", differences)}. "
            + "Give the earlier settings, use another --out, or use --restart to discard its results.");
    }
}
