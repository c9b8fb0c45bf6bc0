using System.CommandLine;
using System.CommandLine.Parsing;

namespace ClusterSegmentation.Cli.Tests;

public sealed class CommandTreeTests
{
    [Fact]
    public void Each_help_page_ends_with_examples_that_parse()
    {
        foreach (var command in CommandTree.FindCommands())
        {
            using var help = new StringWriter();

            var exitCode = CommandTree.Parse([command.Build().Name, "--help"]).Invoke(new InvocationConfiguration { Output = help });

            Assert.Equal(ExitCode.Done, exitCode);
            Assert.NotEmpty(command.Examples);
            Assert.All(command.Examples, example =>
            {
                Assert.Contains(example, help.ToString());
                var words = CommandLineParser.SplitCommandLine(example).SkipWhile(word => word != "clusterseg").Skip(1).TakeWhile(word => word is not (">" or "|" or "#"));
                Assert.Empty(CommandTree.Parse([.. words]).Errors);
            });
        }
    }

    [Theory]
    [InlineData("simulate --out a --samples many", "--samples takes a whole number, not 'many'.")]
    [InlineData("run a --out b --jornal=postgresql://u:secret@h/d", "'--jornal'")]
    [InlineData("status a postgresql://u:secret@h/d", "'postgresql://...'")]
    public void A_usage_error_is_in_plain_words_and_shows_no_password(string arguments, string expected)
    {
        var message = UsageErrors.Describe(CommandTree.Parse(arguments.Split(' ')));

        Assert.Contains(expected, message);
        Assert.DoesNotContain("secret", message);
    }

    [Theory]
    [InlineData("--version", ExitCode.Done, @"^\d+\.\d+\.\d+")]
    [InlineData("--help", ExitCode.Done, @"Examples:\s+clusterseg ")]
    [InlineData("", ExitCode.Usage, "Commands:")]
    [InlineData("imprt a", ExitCode.Usage, "^error: .*'imprt'.* clusterseg --help")]
    [InlineData("import a --colums x --out b", ExitCode.Usage, "^error: .*'--colums'.* clusterseg import --help")]
    public async Task Help_goes_to_standard_output_and_bad_usage_to_standard_error(string arguments, int exitCode, string pattern)
    {
        var result = await Processes.ClustersegAsync(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Matches(pattern, exitCode == ExitCode.Done ? result.Output : result.Error);
        Assert.Empty(exitCode == ExitCode.Done ? result.Error : result.Output);
    }
}
