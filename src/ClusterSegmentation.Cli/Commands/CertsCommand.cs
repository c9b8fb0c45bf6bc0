using System.CommandLine;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats.Outputs;

namespace ClusterSegmentation.Cli.Commands;

internal sealed class CertsCommand : ICliCommand
{
    private const int MostDays = 36_500;

    public IReadOnlyList<string> Examples => ["clusterseg certs --out certs"];

    public Command Build()
    {
        var folder = new Option<string>("--out") { Description = "The folder to give to --tls. A set that is there already is kept.", HelpName = "DIR", Required = true };
        var days = new Option<int>("--days") { Description = "How long the certificates are valid.", HelpName = "N", DefaultValueFactory = _ => 1825 };
        var command = new Command("certs", "Make a private authority and the certificates for a cluster.") { folder, days };
        command.SetAction(parsed =>
        {
            var (path, valid) = (parsed.GetRequiredValue(folder), parsed.GetValue(days));
            var expires = valid is >= 1 and <= MostDays ? DateTimeOffset.UtcNow.AddDays(valid) : throw OptionText.Wrong("days", $"{valid}", $"a number from 1 to {MostDays}");
            OutputGuard.RequireOutsideResults(path != "" ? path : throw OptionText.Wrong("out", path, "a folder"));
            var made = Certificates.Create(path, expires);
            Console.Error.WriteLine(made ? $"Wrote certificates to {path}, valid until {expires:yyyy-MM-dd}." : $"Kept the certificates in {path}.");
            Console.Error.WriteLine($"Give run and worker --tls with this folder. A worker's machine needs only {Certificates.AuthorityFile}, {NodeRole.Worker.CertificateFile} and {NodeRole.Worker.KeyFile}.");
            return ExitCode.Done;
        });
        return command;
    }
}
