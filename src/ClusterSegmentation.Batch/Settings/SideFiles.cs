using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Settings;

/// <summary>The files that options name beside the inputs. Only the coordinator opens them.</summary>
internal sealed class SideFiles
{
    public const string Auto = "auto";
    public const string None = "none";
    public const string Sheet = "sample-sheet";

    private readonly Dictionary<string, string> text = [];
    private readonly Dictionary<string, FileStamp> stamps = [];
    private readonly SharedFiles header = new();
    private readonly List<Blob> attachments = [];
    private readonly ChromosomeLengths? genome;

    /// <exception cref="UserErrorException">One cannot be used.</exception>
    public SideFiles(OptionSource options, InputOptions input)
    {
        if (options("split-at") is { Length: > 0 } regions)
        {
            stamps["split-at"] = FileStamp.Read(regions);
        }

        if (PathOf(options, Sheet) is { } sheet)
        {
            SampleSheet = SampleSheet.Read(sheet, input.Encoding);
        }

        if (PathOf(options, "reference") is { } reference)
        {
            // A copy, since a panel that is built again during the run must not change under it.
            var file = InputBytes.Of(reference);
            PanelFile.Open(file);
            var copy = new ScratchFile(Path.GetTempPath());
            file.Bytes.CopyTo(copy.Stream);
            header.Panel = attachments.Attach(copy);
            header.PanelPath = reference;
        }

        var gc = PathOf(options, "gc") is { } track ? TrackReader.Read(track, ColumnRole.Gc) : (GenomeTrack?)null;
        if (PathOf(options, "genome") is { } fasta)
        {
            var sequence = new SequenceTrack(fasta);
            genome = ChromosomeLengths.From(fasta, sequence.Lengths.Select(each => (each.Key, each.Value)));
            gc ??= options("gc") == None ? null : sequence;
        }

        if (gc is not null)
        {
            header.Gc = attachments.Attach(Blob.Of(gc.Pack()));
        }

        if (PathOf(options, "mappability") is { } mappability)
        {
            header.Mappability =
                attachments.Attach(Blob.Of(TrackReader.Read(mappability, ColumnRole.Mappability).Pack()));
        }

        Shared = attachments.Count > 0 ? Parcel.Pack(header, attachments) : null;
        var sharedNames = Names.Where(name => name != Sheet && RunManifest.IsFileHash(text[name]));
        Key = string.Join(' ', sharedNames.Select(name => $"{name}={text[name]}"));
    }

    /// <summary>The options.</summary>
    public static IReadOnlyList<string> Names { get; } = [Sheet, "reference", "gc", "mappability", "genome"];

    /// <summary>Each option as <c>run.json</c> has it: a word, or the hash of its file.</summary>
    public IReadOnlyDictionary<string, string> Text => text;

    /// <summary>The files as they were before they were read, by option name.</summary>
    public IReadOnlyDictionary<string, FileStamp> Stamps => stamps;

    public SampleSheet? SampleSheet { get; }

    /// <summary>The panel and the tracks, as a worker is sent them once. Null if there are none.</summary>
    public Blob? Shared { get; }

    /// <summary>Changes with them, and is empty if there are none.</summary>
    public string Key { get; }

    /// <summary>Decodes <see cref="Shared"/>, or with null gives the inputs' own columns.</summary>
    /// <exception cref="UserErrorException">The panel is damaged.</exception>
    public static CorrectionSources Open(Blob? shared, RunSettings settings, CancellationToken cancel)
    {
        var (files, attached) = shared is null ? new(new SharedFiles(), []) : Parcel.Open(shared, SharedFiles.Parser);
        CovariateSource Source(string name, bool hasTrack, int attachment) => new(
            settings.Text[name] != None, hasTrack ? GenomeTrack.Unpack(attached[attachment].ToMemory().Span) : null);

        return new CorrectionSources(
            Source("gc", files.HasGc, files.Gc),
            Source("mappability", files.HasMappability, files.Mappability),
            files.HasPanel ? PanelFile.Read(new InputBytes(files.PanelPath, attached[files.Panel]), cancel) : null);
    }

    /// <summary>Those that <c>--genome</c> has. Null without it.</summary>
    public Dictionary<string, long>? LengthsOf(IEnumerable<string> chromosomes) => genome is null
        ? null
        : chromosomes.Where(name => genome.Of(name) is not null).ToDictionary(name => name, n => genome.Of(n)!.Value);

    /// <summary>Notes an option's setting, and returns its file if it names one.</summary>
    private string? PathOf(OptionSource options, string name)
    {
        var hasWords = name is "gc" or "mappability";
        var given = options(name) is { Length: > 0 } set ? set : hasWords ? Auto : "";
        if (given == "" || (hasWords && given is Auto or None))
        {
            text[name] = given;
            return null;
        }

        stamps[name] = FileStamp.Read(given);
        text[name] = RunManifest.HashFile(given);
        return given;
    }
}
