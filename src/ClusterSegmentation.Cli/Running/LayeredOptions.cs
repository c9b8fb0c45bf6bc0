using System.CommandLine;
using System.CommandLine.Parsing;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli.Running;

/// <summary>A command's options: flags override <c>CLUSTERSEG_*</c> variables, which override the <c>--config</c> file.</summary>
internal sealed class LayeredOptions
{
    private const string Section = "clusterseg";

    private readonly ParseResult parsed;
    private readonly Dictionary<string, string> file = [];

    /// <param name="parsed">The command line.</param>
    /// <param name="fileKeys">The names that the file may set. One file can serve several commands.</param>
    public LayeredOptions(ParseResult parsed, IEnumerable<string> fileKeys)
    {
        this.parsed = parsed;
        if (Get("config") is { } path)
        {
            Load(path, [.. fileKeys]);
        }
    }

    /// <summary>The file's <c>akka</c> section.</summary>
    public Config Akka { get; private set; } = Config.Empty;

    public static Option<string> ConfigOption() =>
        new("--config") { Description = "A HOCON file of options. Flags override CLUSTERSEG_* variables, which override the file.", HelpName = "FILE" };

    /// <summary>
    /// An option's text by its name without the dashes, or null if it is set nowhere. Several are on lines of their
    /// own.
    /// </summary>
    public string? Get(string name)
    {
        var flag = parsed.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(result => !result.Implicit && result.Option.Name == $"--{name}");
        if (flag is not null)
        {
            return flag.Option is Option<string[]> ? string.Join('\n', flag.Tokens.Select(token => token.Value))
                : flag.Tokens.Count > 0 ? flag.Tokens[^1].Value
                : "true";
        }

        return Environment.GetEnvironmentVariable($"CLUSTERSEG_{name.ToUpperInvariant().Replace('-', '_')}") is { Length: > 0 } variable ? variable : file.GetValueOrDefault(name);
    }

    /// <summary>An object, such as <c>hyper { mu0 = 0 }</c>, stands for its name=value list.</summary>
    private static string? TextOf(string name, HoconValue value) =>
        value.IsObject() ? string.Join(',', value.GetObject().Items.Select(item => $"{item.Key}={item.Value.GetString()}"))
        : value.IsString() ? value.GetString()
        : string.Join(name == "alleles" ? '\n' : ',', value.GetArray().Select(item => item.GetString()));

    /// <summary>A pipe serves as the file, but may never be written to.</summary>
    private static string ReadText(string path)
    {
        var notice = $"Waiting for the --config file {path}. If it is a pipe, its writer has not finished.";
        using var late = new Timer(_ => Console.Error.WriteLine(notice), null, dueTime: 2000, Timeout.Infinite);
        return File.ReadAllText(path);
    }

    private void Load(string path, HashSet<string> known)
    {
        if (!File.Exists(path))
        {
            throw new UserErrorException($"The --config file {path} does not exist. Check its name.");
        }

        List<(string Name, string? Text)> entries;
        try
        {
            var content = ReadText(path);
            var root = ConfigurationFactory.ParseString(content).Root.GetObject()?.Items ?? [];
            var section = root.GetValueOrDefault(Section)?.GetObject().Items ?? [];
            entries = [.. root.Where(item => item.Key is not (Section or "akka")).Concat(
                section).Select(item => (item.Key, TextOf(item.Key, item.Value)))];
            Akka = root.TryGetValue("akka", out var akka) ? akka.AtKey("akka") : Config.Empty;
        }
        catch (Exception e) when (e is not (IOException or UnauthorizedAccessException))
        {
            // The parser's own message can quote the file, and the file can hold a password.
            throw new UserErrorException($"{path} is not valid HOCON. Check its braces, and put quotes around values that hold ':', ',', '=' or '//'.");
        }

        foreach (var (name, text) in entries)
        {
            if (!known.Contains(name) || name == "config")
            {
                throw new UserErrorException($"{path} sets '{name}', which is no option. Use the names in clusterseg run --help, without the dashes.");
            }

            if (text is not null)
            {
                file[name] = text;
            }
        }
    }
}
