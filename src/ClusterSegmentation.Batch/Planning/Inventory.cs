using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using Piece = ClusterSegmentation.Batch.Protocol.Scanned.Types.Piece;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Everything that the inputs hold. Its size grows with the number of profiles, not of points.</summary>
internal sealed class Inventory
{
    /// <summary>The most rows that one task prepares, unless they are all of one sample.</summary>
    public const long MostRowsTogether = 4_000_000;

    private const int FilesDescribed = 30;

    private readonly Dictionary<(string Sample, string Chromosome), Track> tracks = [];
    private readonly OrderedDictionary<string, Sample> samples = [];
    private readonly OrderedDictionary<string, string> chromosomes = [];
    private readonly List<FileStamp> optionFiles;
    private readonly SheetLinks? links;
    private readonly AlleleLinks? alleleLinks;

    /// <summary>
    /// Adds up the scans, one file at a time: those of files that each hold a little of every profile would not fit in
    /// memory together.
    /// </summary>
    public Inventory(Source[] sources, StageStore store, RunSettings settings)
    {
        Sources = sources;
        optionFiles = [.. settings.Files?.Stamps.Values ?? []];
        foreach (var source in sources.Where(source => source.Error is null))
        {
            Add(source, Merge(source.Units.Select(unit => ScanOf(unit, store))));
        }

        var alleles = samples.Keys.Where(name => AlleleFiles.SampleOf(name) is not null).ToList()
            .ToDictionary(name => name, SetAside);
        Files = settings.Corrects ? settings.Files : null;
        foreach (var sample in samples.Values)
        {
            sample.SharedFiles = Files is { Key: not "" and var key } ? RowHash.Of(key) : 0;
        }

        var sheet = settings.Files?.SampleSheet;
        links = sheet is null ? null : new SheetLinks(sheet, samples, [.. alleles.Keys], settings);
        links?.OnlyNormals.ForEach(name => SetAside(name));
        alleleLinks = settings is { UsesAlleles: true, AllelePaths.Count: > 0 }
            ? new AlleleLinks(Samples, alleles, name => sheet?.Rows.GetValueOrDefault(name)?.Normal)
            : null;
        var present = tracks.Keys.Select(track => track.Chromosome).ToHashSet();
        chromosomes.Keys.Except(present).ToList().ForEach(name => chromosomes.Remove(name));
    }

    /// <summary>Each sample's patient, or null if the sheet names none.</summary>
    public IReadOnlyDictionary<string, string>? Patients => links?.Patients is { Count: > 0 } named ? named : null;

    /// <summary>What the samples are corrected by. Null if they are not corrected.</summary>
    public SideFiles? Files { get; }

    public IReadOnlyList<Source> Sources { get; }

    /// <summary>Those to be segmented, in order of first appearance.</summary>
    public IReadOnlyList<Sample> Samples => samples.Values;

    /// <summary>In order of first appearance.</summary>
    public IReadOnlyList<string> Chromosomes => chromosomes.Keys;

    public IReadOnlyCollection<Track> Tracks => tracks.Values;

    /// <summary>A file that an earlier release read is not among them, since the run keeps what it gave.</summary>
    public FailedFile[] FailedFiles =>
        [.. Refused.Where(file => !file.IsInherited).Select(file => new FailedFile(file.Path, file.Error!))];

    private IEnumerable<Source> Refused => Sources.Where(file => file.Error is not null);

    public static Scanned ScanOf(ScanUnit unit, StageStore store) =>
        Parcel.Open(store.Find(Stage.Scan, unit.Key)!, Scanned.Parser).Header;

    public Track? Find(string sample, string chromosome) => tracks.GetValueOrDefault((sample, chromosome));

    public Sample? Find(string sample) => samples.GetValueOrDefault(sample);

    /// <summary>What the user should hear of how the inputs were read.</summary>
    public IEnumerable<string> Describe(RunSettings settings)
    {
        var noted = Sources.Where(source => source.Notes.Count > 0).ToList();
        foreach (var (i, source) in noted.Index())
        {
            foreach (var note in i < FilesDescribed ? source.Notes : source.Warnings)
            {
                yield return $"{source.Path}: {note}";
            }
        }

        if (noted.Count > FilesDescribed)
        {
            var rest = MessageText.Count(noted.Count - FilesDescribed, "more file");
            yield return $"What was detected in {rest} is in {RunManifest.FileName}.";
        }

        var isScaleGiven = settings.Segmenter.Scale != ScaleChoice.Auto;
        foreach (var assumed in ScaleAssumptions.Of(noted.Skip(FilesDescribed).Select(s => s.Record), isScaleGiven))
        {
            yield return assumed;
        }

        var unknown = Samples.Where(sample => sample.Tracks.Exists(t => settings.KindOf(t.Kind) == ValueKind.Unknown));
        if (settings.Segmenter.Preset == Preset.CopyNumber && unknown.Any())
        {
            yield return ScaleAssumptions.OfUnknown(unknown.Select(sample => sample.Name));
        }

        foreach (var warning in NameWarnings.Of(Samples, Chromosomes).Concat(links?.Warnings ?? []))
        {
            yield return $"warning: {warning}";
        }

        if (alleleLinks is { MatchesNone: false, Mismatch: { } mismatch })
        {
            yield return $"warning: {mismatch}";
        }

        if (settings.Segmenter.Preset == Preset.Paper && (settings.IsJoint || settings.AllelePaths.Count > 0))
        {
            yield return "warning: --preset paper segments each profile's values alone, without --joint or --alleles.";
        }

        if (!settings.Corrects && (settings.Files?.Shared is not null || links?.OnlyNormals.Count > 0))
        {
            yield return "warning: nothing is corrected under --preset paper or a model of counts, so the panel, the "
                + "tracks and the normals are not used.";
        }

        if (Sources.Any(source => source.IsInherited && !source.IsParquet))
        {
            yield return "The results of an earlier release stay as they are, even where their files are now read in "
                + "another way. --restart computes them again.";
        }

        foreach (var file in Refused.Where(file => file.IsInherited))
        {
            yield return $"warning: {file.Error} An earlier release read this file: the results that it stored are "
                + "kept, and no more are computed from it.";
        }

        foreach (var file in FailedFiles)
        {
            yield return $"error: {file.Error}";
        }

        if (settings.Segmenter.Preset == Preset.CopyNumber
            && Tracks.Any(t => settings.KindOf(t.Kind) == ValueKind.Linear))
        {
            yield return "Linear ratios and depths are modelled as log2(value).";
        }

        if (Tracks.Count > 0 && settings.Splitter.MissesAll(Chromosomes))
        {
            yield return "warning: no chromosome of the --split-at file is in the input, so it cuts nothing. "
                + "Check their names.";
        }
    }

    /// <exception cref="UserErrorException">Nothing is usable.</exception>
    public void RequireUsable(RunSettings settings)
    {
        if (Tracks.Count == 0 && !Refused.Any(file => file.IsInherited))
        {
            throw new UserErrorException(FailedFiles.Length > 0
                ? "No usable input."
                : links?.OnlyNormals.Count > 0 ? "The inputs hold only normals. Add their tumours, or check the sheet."
                : $"No usable input: {Sources[0].Path}{(Sources.Count > 1 ? " and the rest have" : " has")} no rows.");
        }

        if (alleleLinks is { MatchesNone: true })
        {
            throw new UserErrorException(alleleLinks.Mismatch!);
        }

        if (settings.Segmenter.Model == ModelChoice.NegativeBinomial
            && Tracks.Count > 0 && Tracks.All(track => track.HasWeights))
        {
            throw new UserErrorException(
                $"{Samples[0].Tracks[0].First.Path} has weights, which --model negative-binomial cannot use. "
                + "Use --model poisson, or leave the weights out.");
        }
    }

    /// <summary>Precedes a report of success, since a file may change after the last task that read it.</summary>
    /// <exception cref="RunHaltedException">An input, or a file that an option names, has changed.</exception>
    public void RequireUnchanged()
    {
        Sources.ToList().ForEach(source => source.RequireUnchanged());
        optionFiles.ForEach(RunHaltedException.ThrowIfChanged);
    }

    /// <summary>The scan of a whole file, from those of its units.</summary>
    private static Scanned Merge(IEnumerable<Scanned> units)
    {
        Scanned? whole = null;
        var pieces = new OrderedDictionary<(string, string), Piece>();
        var unplaced = 0L;
        foreach (var unit in units)
        {
            whole ??= unit;
            unplaced += unit.Unplaced;
            foreach (var piece in unit.Pieces.Where(piece => !pieces.TryAdd((piece.Sample, piece.Chromosome), piece)))
            {
                var known = pieces[(piece.Sample, piece.Chromosome)];
                known.Hash = RowHash.Join(known.Hash, piece.Hash, piece.Rows);
                known.Rows += piece.Rows;
                known.Points += piece.Points;
                known.LastGroup = piece.LastGroup;
                known.Problem = known.Problem == "" ? piece.Problem : known.Problem;
            }
        }

        whole!.Pieces.Clear();
        whole.Pieces.AddRange(pieces.Values);
        whole.Notes.AddRange(ShardReader.NoteUnplaced(unplaced));
        return whole;
    }

    /// <summary>Takes out rows that are only read for the sake of other samples.</summary>
    private Sample SetAside(string name)
    {
        samples.Remove(name, out var sample);
        sample!.Tracks.ForEach(track => tracks.Remove((name, track.Chromosome)));
        return sample;
    }

    private void Add(Source source, Scanned scan)
    {
        source.Notes = [.. scan.Notes];
        var ranges = scan.Pieces
            .GroupBy(piece => piece.Sample)
            .ToDictionary(
                pieces => pieces.Key,
                pieces => new GroupRange(source, pieces.Min(p => p.FirstGroup), pieces.Max(p => p.LastGroup) + 1));
        source.IsRegrouped = IsScattered(source, ranges);
        foreach (var piece in scan.Pieces)
        {
            TrackOf(piece, source).Add(piece, scan, source);
        }

        foreach (var (name, range) in ranges)
        {
            if (!scan.DeclaresSamples)
            {
                samples[name].AssumedIn.Add(source);
            }

            samples[name].HasRegroupedRows |= source.IsRegrouped;
            if (!source.IsRegrouped)
            {
                samples[name].InPlace.Add(range);
            }
        }
    }

    /// <summary>
    /// Whether reading a file's samples one after another would decode its row groups again and again: because a group
    /// is too large for one task, because the samples alternate, or because earlier files set their order.
    /// </summary>
    private bool IsScattered(Source source, Dictionary<string, GroupRange> ranges)
    {
        // A sample may be cut between two files, so a file may begin with a sample of one and end with that of another.
        const int SamplesCut = 2;

        // Where samples follow each other, only one crosses from a group into the next.
        var crossings = ranges.Values.Sum(range => range.End - 1L - range.First);
        return ranges.Count > 1
            && (source.LargestGroup > MostRowsTogether
                || crossings > 2L * source.Units[^1].Groups.End
                || ranges.Keys.Count(samples.ContainsKey) > SamplesCut);
    }

    private Track TrackOf(Piece piece, Source source)
    {
        if (Find(piece.Sample, piece.Chromosome) is { } known)
        {
            return known;
        }

        samples.TryAdd(piece.Sample, new Sample(piece.Sample));
        chromosomes.TryAdd(piece.Chromosome, piece.Chromosome);
        var sample = samples[piece.Sample];

        // Tracks share their names' strings.
        var track = new Track(sample.Name, chromosomes[piece.Chromosome], source);
        sample.Tracks.Add(track);
        tracks.Add((track.Sample, track.Chromosome), track);
        return track;
    }
}
