using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ClusterSegmentation.Cli;

/// <summary>Gathers the commands under one root, with examples at the end of each help page.</summary>
internal static class CommandTree
{
    /// <summary>The order of a user's work. Any other command follows by name.</summary>
    private static readonly string[] Order =
        ["run", "status", "call", "export", "report", "plot", "compare", "reference", "import", "simulate", "worker", "certs"];

    public static IReadOnlyList<ICliCommand> FindCommands() =>
    [
        .. typeof(ICliCommand).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICliCommand)))
            .Select(type => (ICliCommand)Activator.CreateInstance(type)!),
    ];

    private static RootCommand Build()
    {
        var root = new RootCommand("Exact Bayesian segmentation of copy-number profiles.") { HelpName = "clusterseg" };
        var examples = new Dictionary<Command, IReadOnlyList<string>>();
        foreach (var command in FindCommands())
        {
            examples.Add(command.Build(), command.Examples);
        }

        foreach (var command in examples.Keys.OrderBy(c => (uint)Array.IndexOf(Order, c.Name)).ThenBy(c => c.Name, StringComparer.Ordinal))
        {
            root.Add(command);
        }

        examples[root] = [.. root.Subcommands.Take(4).SelectMany(command => examples[command].Take(1)), "clusterseg run --help"];
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
        return root;
    }

    /// <summary>Parses a command line. An argument that begins with @ is a name like any other.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        Build().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private sealed class HelpWithExamples(HelpAction standard, Dictionary<Command, IReadOnlyList<string>> examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exitCode = standard.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in examples[parseResult.CommandResult.Command])
            {
                output.WriteLine($"  {example}");
            }

            return exitCode;
        }
    }
}
