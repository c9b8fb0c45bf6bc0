using System.CommandLine;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class ImportCommand : ICliCommand
{
    public IReadOnlyList<string> Examples { get; } =
    [
        "clusterseg import cnvkit/*.cnr --out shards",
        "clusterseg import cohort.csv.gz --columns sample=patient,value=lrr --out shards",
    ];

    public Command Build()
    {
        var input = new InputOptionSet();
        var output = new Option<string>("--out") { Description = "The folder for the shards, one for each file.", HelpName = "DIR", Required = true };
        var command = new Command(
            "import",
            "Turn other formats into Parquet shards. The run command does this by itself when it has to.") { output };
        input.AddTo(command);
        command.SetAction(parsed => Import(input.Paths(parsed), parsed.GetRequiredValue(output), input.Read(parsed)));
        return command;
    }

    private static int Import(IReadOnlyList<string> inputs, string output, InputOptions options)
    {
        var folder = ShardFolder.Open(output);
        var files = InputFiles.Find(inputs, [output], skipped: message => Console.Error.WriteLine($"note: {message}"))
            .Where(file => !folder.Holds(file))
            .ToList();
        var failed = 0;
        foreach (var file in files)
        {
            try
            {
                var imported = folder.Import(file, options, CancellationToken.None);
                Console.Error.WriteLine($"{file.Path}: {imported.Description}");
                foreach (var warning in imported.Warnings)
                {
                    Console.Error.WriteLine($"warning: {file.Path}: {warning}");
                }
            }
            catch (UserErrorException e)
            {
                failed++;
                Console.Error.WriteLine($"error: {e.Message}");
            }
        }

        Console.Error.WriteLine(
            $"Imported {files.Count - failed} of {MessageText.Count(files.Count, "file")} into {output}.");
        return failed == 0 ? ExitCode.Done : failed == files.Count ? ExitCode.Usage : ExitCode.SomeFailed;
    }
}
