using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>An input file as the run found it.</summary>
/// <param name="Path">Its full path.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="Sha256">The hash of its content.</param>
/// <param name="Format"><c>parquet</c> or <c>text</c>.</param>
internal sealed record InputRecord(string Path, long Bytes, string Sha256, string Format)
{
    /// <summary>What was detected in it.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether an earlier release read it into this run, with this content.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Inherited { get; init; }
}

internal sealed record FailedFile(string Path, string Error);

/// <summary>
/// Counts of profiles. <paramref name="Done"/> leaves out the failed ones and includes the <paramref name="Masked"/>.
/// </summary>
internal sealed record ProfileCounts(int Total, int Done, int Failed, int Masked = 0);

/// <summary>The content of a result folder's <c>run.json</c>.</summary>
internal sealed record RunManifest
{
    public const string FileName = "run.json";
    public const string StateDirectoryName = ".state";
    public const string StatusFileName = ".status.json";
    public const string LockFileName = ".clusterseg.lock";
    public const string HashPrefix = "sha256:";
    public const string ProgramName = "clusterseg";
    public const int CurrentFormat = 1;

    public string Program { get; init; } = ProgramName;

    public int FormatVersion { get; init; } = CurrentFormat;

    public required string ProgramVersion { get; init; }

    /// <summary>That of the latest start. It changes with every release that changes results.</summary>
    public required string ResultsVersion { get; init; }

    /// <summary>
    /// The versions of the profiles that the folder holds or is getting. The first release left it out.
    /// </summary>
    public IReadOnlyList<string>? ResultsVersions { get; init; }

    /// <summary>Names the run in its journal.</summary>
    public required string RunId { get; init; }

    public bool Complete { get; init; }

    public DateTimeOffset Started { get; init; }

    public DateTimeOffset? Finished { get; init; }

    /// <summary>The wall time of every start that ended in good order.</summary>
    public double Seconds { get; init; }

    /// <summary>The counts when the run last started or stopped.</summary>
    public ProfileCounts Profiles { get; init; } = new(0, 0, 0);

    /// <summary>Every option that decides the results, by its name on the command line, without the dashes.</summary>
    public required IReadOnlyDictionary<string, string> Settings { get; init; }

    public IReadOnlyList<InputRecord> Inputs { get; init; } = [];

    /// <summary>The full path of each file that an option named, by the option's name. Null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? OptionFiles { get; init; }

    /// <summary>The full paths of all the files that the latest start read.</summary>
    [JsonIgnore]
    public IEnumerable<string> InputPaths => Inputs.Select(input => input.Path).Concat(OptionFiles?.Values ?? []);

    public IReadOnlyList<FailedFile> FailedFiles { get; init; } = [];

    /// <summary>In order of first appearance in the input.</summary>
    public IReadOnlyList<string> Chromosomes { get; init; } = [];

    /// <summary>In order of first appearance in the input.</summary>
    public IReadOnlyList<string> Samples { get; init; } = [];

    /// <summary>The patient of each sample for which the sample sheet names one. Null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Patients { get; init; }

    /// <summary>Those of <c>--genome</c>, for the chromosomes that the input has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, long>? ChromosomeLengths { get; init; }

    /// <summary>The purities and ploidies that the sample sheet fixes, for <c>call</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Pins>? Pins { get; init; }

    /// <summary>What to tell the user if the folder holds the results of several releases.</summary>
    [JsonIgnore]
    public string? MixWarning => ResultsVersions is { Count: > 1 } versions
        ? $"This folder mixes results of versions {string.Join(" and ", versions)}, and profiles.results_version says "
            + "which is which. Run with --restart to compute them all by today's rules."
        : null;

    /// <summary>Whether the run has finished with failures and without one segmented profile.</summary>
    [JsonIgnore]
    public bool HasFailed => Complete && Profiles.Done == Profiles.Masked && Profiles.Failed + FailedFiles.Count > 0;

    /// <summary>Computes the value that stands for a file in <see cref="Settings"/>.</summary>
    public static string HashFile(string path)
    {
        using var stream = new BufferedStream(InputBytes.Of(path).Bytes.OpenRead(), 1 << 20);
        return HashPrefix + Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public static bool IsFileHash(string setting) => setting.StartsWith(HashPrefix, StringComparison.Ordinal);

    /// <summary>Whether a directory has a run.json of clusterseg's, and not none or another program's.</summary>
    public static bool ExistsIn(string directory)
    {
        try
        {
            return Read(directory) is not null;
        }
        catch (UserErrorException)
        {
            return false;
        }
    }

    /// <summary>Reads a folder's manifest, or returns null if it has none.</summary>
    /// <exception cref="UserErrorException">The file is another program's, damaged, or of a later format.</exception>
    public static RunManifest? Read(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(path));
            if (!json.RootElement.GetProperty("program").ValueEquals(ProgramName))
            {
                throw new JsonException();
            }

            return json.RootElement.GetProperty("format_version").GetInt32() is > CurrentFormat and var format
                ? throw new UserErrorException(
                    $"{path} has format {format}, and this clusterseg reads up to {CurrentFormat}. Upgrade clusterseg.")
                : json.Deserialize(ManifestJson.Default.RunManifest);
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new UserErrorException(
                $"{path} is damaged or was not written by clusterseg. Use another folder, or move that file away.", e);
        }
    }

    public static RunManifest? FromJson(string json) =>
        JsonSerializer.Deserialize(json, ManifestJson.Default.RunManifest);

    public string ToJson() => JsonSerializer.Serialize(this, ManifestJson.Default.RunManifest);

    /// <summary>Only what never changes during a run.</summary>
    public RunManifest Identity() => new()
    {
        ProgramVersion = ProgramVersion,
        ResultsVersion = ResultsVersion,
        RunId = RunId,
        Started = Started,
        Settings = Settings
    };

    public void Write(string folder) =>
        AtomicFile.Write(Path.Combine(folder, FileName), Encoding.UTF8.GetBytes(ToJson() + "\n"));
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(RunManifest))]
internal sealed partial class ManifestJson : JsonSerializerContext;
