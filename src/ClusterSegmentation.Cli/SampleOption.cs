using System.CommandLine;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Cli;

/// <summary>The <c>--samples A,B</c> of the commands that read results.</summary>
internal sealed class SampleOption : Option<string[]>
{
    public SampleOption()
        : base("--samples", "--sample")
    {
        Description = "Only these samples, separated by commas. Repeat the option for a name that holds a comma. [default: all]";
        HelpName = "A,B";
    }

    public IReadOnlyList<string> Read(ParseResult parsed, ResultFolder folder) => parsed.GetValue(this) is { Length: > 0 } lists
        ? [.. lists.SelectMany(list => folder.Samples.Contains(list) ? [list] : list.Split(','))
            .Select(name => folder.ProfilesOf(folder.Samples.Contains(name) ? name : name.Trim())[0].Key.Sample).Distinct()]
        : folder.Samples;
}
