using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Outputs;

/// <summary>Refuses an output path that would replace an input, or write into a run's own files.</summary>
/// <param name="run">The run whose results the command reads, if any.</param>
/// <param name="commandInputs">The files that the command's own arguments name. Null entries are ignored.</param>
internal sealed class OutputGuard(RunManifest? run, params IEnumerable<string?> commandInputs)
{
    /// <summary>The entries of a result directory that only <c>run</c> and <c>call</c> may write.</summary>
    private static readonly HashSet<string> ReservedNames =
    [
        RunManifest.FileName, RunManifest.StateDirectoryName, RunManifest.StatusFileName, RunManifest.LockFileName,
        .. ResultTables.All.Concat(CallTables.All).Select(table => table.Name),
    ];

    /// <summary>Checks a file or directory that is about to be created. It applies to any run's directory.</summary>
    /// <exception cref="UserErrorException">The path is a reserved entry of a result directory, or in one.</exception>
    public static void RequireOutsideResults(string path, string option = "--out")
    {
        // Either the output or a table's directory may be a symbolic link, so both paths are checked.
        foreach (var fullPath in (string[])[Path.GetFullPath(path), InputFiles.RealPath(path)])
        {
            for (var entry = fullPath; Path.GetDirectoryName(entry) is { } parent; entry = parent)
            {
                if (ReservedNames.Contains(Path.GetFileName(entry)) && RunManifest.ExistsIn(parent))
                {
                    throw new UserErrorException(
                        $"{option} '{path}' would write to {entry}, which belongs to the run in {parent}. "
                        + "Choose another path.");
                }
            }
        }
    }

    /// <summary>Checks a file or directory that is about to be replaced as a whole.</summary>
    /// <exception cref="UserErrorException">That would destroy an input or a part of a run.</exception>
    public void RequireReplaceable(string path)
    {
        RequireOutsideResults(path);
        var target = InputFiles.RealPath(path);
        bool WouldReplace(string input) => (InputFiles.RealPath(input) + Path.DirectorySeparatorChar)
            .StartsWith(target + Path.DirectorySeparatorChar, StringComparison.Ordinal);

        var conflict = !Path.Exists(target) ? null
            : commandInputs.OfType<string>().FirstOrDefault(WouldReplace) is { } own ? $"this command's input {own}"
            : run?.InputPaths.FirstOrDefault(WouldReplace) is { } input ? $"the run's input {input}"
            : HasContentOfRunInput(new FileInfo(target)) ? "a file with the content of one of the run's inputs"
            : null;
        if (conflict is not null)
        {
            throw new UserErrorException($"--out '{path}' would replace {conflict}. Choose another path.");
        }
    }

    /// <summary>Recognises an input that has moved since the run, by the SHA-256 that run.json records.</summary>
    private bool HasContentOfRunInput(FileInfo file)
    {
        if (run is null || file is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        var hashes = run.Inputs.Where(input => input.Bytes == file.Length)
            .Select(input => RunManifest.HashPrefix + input.Sha256)
            .Concat(run.Settings.Values.Where(RunManifest.IsFileHash))
            .ToHashSet();
        return hashes.Count > 0 && hashes.Contains(RunManifest.HashFile(file.FullName));
    }
}
