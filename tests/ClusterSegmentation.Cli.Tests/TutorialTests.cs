using System.Diagnostics;
using System.Text.RegularExpressions;

namespace ClusterSegmentation.Cli.Tests;

public sealed partial class TutorialTests
{
    [SkippableFact]
    public async Task The_commands_of_the_tutorial_find_the_simulated_genes()
    {
        using var folder = new TempFolder();
        var blocks = Block().Matches(await File.ReadAllTextAsync(Repository.PathOf("docs", "tutorial.md")))
            .ToLookup(block => block.Groups["language"].Value, block => block.Groups["code"].Value);
        var shell = new ProcessStartInfo(Needs.Program("bash"), ["-euc", string.Concat(blocks["sh"])])
        {
            WorkingDirectory = folder.Root,
        };
        shell.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + shell.Environment["PATH"];

        var result = await Processes.RunAsync(shell);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Matches(Digit().Replace(Regex.Escape(blocks["text"].Single()), @"\d"), result.Output);
        Assert.Equal(["3|3"], Tables.Query($"""
            SELECT count(*), count(*) FILTER (truth.purity BETWEEN purity_lower AND purity_upper)
            FROM '{folder["fits.tsv"]}' JOIN '{folder["cohort/_truth/purities.tsv"]}' truth USING (sample)
            WHERE rank = 1
            """));
        Assert.Equal(["21|21|True"], Tables.Query($"""
            SELECT count(*), count(*) FILTER (total = copy_number AND minor = minor_copy_number), bool_or(loh)
            FROM '{folder["genes.tsv"]}' gene
            ASOF JOIN '{folder["cohort/_truth/segments.tsv"]}' truth
            ON gene.sample = truth.sample AND gene.chromosome = truth.chromosome AND gene.start >= truth.start
            """));
        Assert.All(
            ["copy-numbers.svg", "data_cna.txt", "calls.vcf", "results/report/report-data/genes-0.js"],
            (string name) => Assert.InRange(new FileInfo(folder[name]).Length, 50, long.MaxValue));
    }

    [GeneratedRegex(@"^```(?<language>\w+)\n(?<code>.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\d")]
    private static partial Regex Digit();
}
