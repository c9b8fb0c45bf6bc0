using System.CommandLine;

namespace ClusterSegmentation.Cli;

/// <summary>One subcommand of the program.</summary>
internal interface ICliCommand
{
    /// <summary>Command lines that its help shows.</summary>
    IReadOnlyList<string> Examples { get; }

    Command Build();
}
