using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>The services of docker/compose.yaml, as commands for this machine.</summary>
/// <param name="volumes">The folder under which each named volume gets one of its own.</param>
/// <param name="variables">What the user would set.</param>
/// <param name="hosts">The address of each service that others call.</param>
internal sealed class ComposeFile(string volumes, Dictionary<string, string> variables, Dictionary<string, string> hosts)
{
    public static readonly string Location = Repository.PathOf("docker", "compose.yaml");

    public string Volume(string name) => Directory.CreateDirectory(Path.Combine(volumes, name)).FullName;

    /// <summary>A path is translated only through the service's own mounts, so a mount that the file lacks breaks the test too.</summary>
    public (string[] Command, Dictionary<string, string> Environment) Read(string name)
    {
        var text = Regex.Replace(File.ReadAllText(Location), @"\$\{(\w+):-([^}]*)\}", match => variables.GetValueOrDefault(match.Groups[1].Value, match.Groups[2].Value));
        var service = new DeserializerBuilder().WithNamingConvention(UnderscoredNamingConvention.Instance).IgnoreUnmatchedProperties().Build()
            .Deserialize<Document>(new MergingParser(new Parser(new StringReader(text)))).Services[name];
        var mounts = service.Volumes.Select(volume => volume.Split(':')).ToDictionary(parts => parts[1], parts => Volume(parts[0]));
        string Translate(string value) => Regex.Replace(
            Regex.Replace(value, $"(?<=^|=)({string.Join('|', mounts.Keys)})(?=/|$)", path => mounts[path.Value]),
            @"(?<=^|@)[a-z]+(?=:\d)",
            host => hosts[host.Value]);
        var arguments = service.Command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Translate);
        string[] command = [.. service.Entrypoint, .. arguments];
        return (command, service.Environment.ToDictionary(entry => entry.Key, entry => Translate(entry.Value)));
    }

    public sealed class Document
    {
        public Dictionary<string, Service> Services { get; set; }
    }

    public sealed class Service
    {
        public string[] Entrypoint { get; set; } = [];

        public string Command { get; set; } = "";

        public Dictionary<string, string> Environment { get; set; } = [];

        public string[] Volumes { get; set; } = [];
    }
}
