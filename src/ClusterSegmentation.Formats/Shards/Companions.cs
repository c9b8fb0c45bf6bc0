using ClusterSegmentation.Formats.Import;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>What a tool writes beside its best file: earlier stages of the same points, and summaries.</summary>
internal static class Companions
{
    /// <summary>Each companion among the paths, with the file that is read in its place.</summary>
    public static Dictionary<string, string> Among(IEnumerable<string> paths)
    {
        var companions = new Dictionary<string, string>();
        var files = paths.Select(path => (Path: path, Plain: PathNames.Uncompressed(path))).ToList();
        foreach (var tool in KnownFormats.All.Where(tool => tool.Outputs.Length > 0))
        {
            var outputs = (
                from file in files
                let rank = Array.FindIndex(tool.Outputs, ending => Ends(file.Plain, ending))
                where rank >= 0
                orderby rank
                select (file.Path, Rank: rank, Stem: file.Plain[..^tool.Outputs[rank].Length])).ToList();
            var best = outputs.DistinctBy(output => output.Stem).ToDictionary(output => output.Stem);
            foreach (var output in outputs.Where(output => output.Rank > best[output.Stem].Rank))
            {
                companions.TryAdd(output.Path, best[output.Stem].Path);
            }

            var read = outputs.Select(output => output.Path).ToHashSet();
            var inFolder = outputs.ToLookup(output => Path.GetDirectoryName(output.Path), output => output.Path);
            foreach (var (path, plain) in best.Count == 0 ? [] : files.Where(file => !read.Contains(file.Path)))
            {
                var main = tool.SharedExtras.Any(ending => Ends(plain, ending))
                    ? inFolder[Path.GetDirectoryName(path)].FirstOrDefault()
                    : tool.Extras.Any(ending => Ends(plain, ending))
                    ? StemsOf(plain).Where(best.ContainsKey).Select(stem => best[stem].Path).FirstOrDefault()
                    : null;
                if (main is not null)
                {
                    companions.TryAdd(path, main);
                }
            }
        }

        return companions;
    }

    /// <summary>The path up to each dot or underscore, longest first.</summary>
    private static IEnumerable<string> StemsOf(string path) =>
        Enumerable.Range(0, path.Length).Reverse().Where(i => path[i] is '.' or '_').Select(i => path[..i]);

    private static bool Ends(string path, string ending) => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
