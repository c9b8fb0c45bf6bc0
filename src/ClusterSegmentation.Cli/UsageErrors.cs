using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli;

/// <summary>Words the first fault of a command line in one sentence.</summary>
internal static partial class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command is RootCommand ? "" : $" {parsed.CommandResult.Command.Name}";
        return $"{Credentials().Replace(Problem(parsed), "://...")} See clusterseg{command} --help.";
    }

    private static string Problem(ParseResult parsed)
    {
        // A misspelt word is the cause of whatever else seems to be missing.
        if (parsed.UnmatchedTokens is [var unknown, ..])
        {
            return $"Unrecognized command or argument '{unknown}'.";
        }

        // The parser's own message names a .NET type.
        var error = parsed.Errors[0];
        return error is { SymbolResult: OptionResult { Tokens: [var token] } result } && error.Message.Contains("'System.", StringComparison.Ordinal)
            && Expected(Nullable.GetUnderlyingType(result.Option.ValueType) ?? result.Option.ValueType) is { } expected
            ? $"{result.Option.Name} takes {expected}, not '{token.Value}'."
            : error.Message;
    }

    private static string? Expected(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Double => "a number",
        TypeCode.Int32 or TypeCode.Int64 or TypeCode.UInt32 or TypeCode.UInt64 => "a whole number",
        _ => null,
    };

    /// <summary>A stray argument may be a journal's URL, with its password.</summary>
    [GeneratedRegex(@"://.*(?=')")]
    private static partial Regex Credentials();
}
