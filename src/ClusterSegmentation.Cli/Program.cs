using System.CommandLine;
using ClusterSegmentation.Cli;
using ClusterSegmentation.Cli.Commands;
using ClusterSegmentation.Formats;

try
{
    if (args.Length == 0)
    {
        CommandTree.Parse(["--help"]).Invoke(new InvocationConfiguration { Output = Console.Error });
        return ExitCode.Usage;
    }

    using var startup = args[0] == "run" ? StartupProfile.Begin() : null;
    var parsed = CommandTree.Parse(args);
    if (parsed.Errors.Count > 0)
    {
        Console.Error.WriteLine($"error: {UsageErrors.Describe(parsed)}");
        return ExitCode.Usage;
    }

    // Commands that must stop cleanly handle signals themselves.
    var exitCode = await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    if (startup is not null && exitCode == ExitCode.Done && RunCommand.Segments(parsed))
    {
        startup.Keep();
    }

    return exitCode;
}
catch (UserErrorException e)
{
    Console.Error.WriteLine($"error: {e.Message}");
    return ExitCode.Usage;
}
catch (Exception e)
{
    var detail = Environment.GetEnvironmentVariable("CLUSTERSEG_DEBUG") is not null ? e.ToString()
        : e is IOException or UnauthorizedAccessException ? $"{e.Message.TrimEnd('.')}. Check the path, its permissions and the free space."
        : $"{e.Message} Set CLUSTERSEG_DEBUG=1 to see where this happened.";
    Console.Error.WriteLine($"error: {detail}");
    return ExitCode.Fault;
}
