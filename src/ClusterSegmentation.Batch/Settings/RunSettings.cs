using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Settings;

/// <summary>Everything besides the input files that decides what a run's tables hold.</summary>
internal sealed class RunSettings
{
    /// <summary>The options that only say how files are read. Their effect shows in the points themselves.</summary>
    public static readonly IReadOnlyList<string> ReadingOptions = ["columns", "coordinates", "encoding", "decimal"];

    /// <param name="options">The user's options.</param>
    /// <param name="cuts">The places that <c>--split-at</c> gave, on a worker, which cannot read that file.</param>
    /// <param name="joinsTargets">Whether the inputs are normals for a panel.</param>
    public RunSettings(OptionSource options, IDictionary<string, long[]>? cuts = null, bool joinsTargets = false)
    {
        Segmenter = InferenceText.Parse(options);
        if (Segmenter.Inference.Prior == SegmentationPrior.Homogeneous && options("k-prior") is not null)
        {
            throw new UserErrorException(
                "The homogeneous prior fixes the prior on K. Drop --k-prior or use --prior uniform.");
        }

        Posteriors = options.Choice<PosteriorDetail>("posteriors");
        var input = InputOptions.Parse(
            options("columns"), options("coordinates"), options("encoding"), options("decimal"));
        AllelePaths =
            options("alleles") is null or SideFiles.Auto or SideFiles.None ? [] : options("alleles")!.Split('\n');
        UsesAlleles = options("alleles") != SideFiles.None && Segmenter.Preset == Preset.CopyNumber;
        IsJoint = options.Switch("joint");
        AlleleInput = input with { Columns = input.Columns.OfAlleles(areKept: true), IsAllelesOnly = true };
        Input = input with
        {
            Columns = AllelePaths.Count > 0 ? input.Columns.OfAlleles(areKept: false) : input.Columns,
            JoinsTargets = joinsTargets || options("reference") is { Length: > 0 },
        };
        Files = cuts is null ? new SideFiles(options, Input) : null;
        long? gap = options("split-gap") is { } bases ? ProfileSplitter.ParseGap(bases) : null;
        Splitter = cuts is null ? ProfileSplitter.Create(options("split-at"), gap) : new ProfileSplitter(cuts, gap);

        var text = InferenceText.Describe(Segmenter, Posteriors);
        text["split-at"] = options("split-at") is { } bed
            ? ProfileSplitter.Create(bed, null).Fingerprint.Replace("--split-at ", "")
            : "";
        text["split-gap"] = OptionText.Spell(gap) ?? "";
        foreach (var name in ReadingOptions)
        {
            text[name] = options(name) ?? "";
        }

        text["alleles"] = AllelePaths.Count > 0 ? "files" : options("alleles") ?? SideFiles.Auto;
        text["joint"] = IsJoint ? "true" : "";
        if (AllelePaths.Count > 1 && AllelePaths.Any(path => path is SideFiles.Auto or SideFiles.None))
        {
            throw new UserErrorException("--alleles takes auto, none or files, but not a mix. Keep one kind.");
        }

        if (IsJoint && Files is not null && Files.SampleSheet?.Rows.Values.Any(row => row.Patient is not null) != true)
        {
            throw new UserErrorException(
                "--joint needs to know each sample's patient. "
                + "Give --sample-sheet, with the columns sample and patient.");
        }

        foreach (var name in SideFiles.Names)
        {
            text[name] = Files?.Text[name] ?? options(name) ?? "";
        }

        Text = text;
    }

    public SegmenterSettings Segmenter { get; }

    /// <summary>The same for profiles whose kind of value has had <c>--scale</c> applied already.</summary>
    public SegmenterSettings OfPreparedProfiles => field ??= Segmenter with { Scale = ScaleChoice.Auto };

    /// <summary>Null on a worker.</summary>
    public SideFiles? Files { get; }

    /// <summary>Correction gives logarithms, which a model of counts cannot take.</summary>
    public bool Corrects =>
        Segmenter is { Preset: Preset.CopyNumber, Model: not (ModelChoice.Poisson or ModelChoice.NegativeBinomial) };

    public PosteriorDetail Posteriors { get; }

    public InputOptions Input { get; }

    /// <summary>How the files of <c>--alleles</c> are read.</summary>
    public InputOptions AlleleInput { get; }

    /// <summary>Those files, folders and globs. On a worker it only says whether there are any.</summary>
    public IReadOnlyList<string> AllelePaths { get; }

    public bool UsesAlleles { get; }

    public bool IsJoint { get; }

    /// <summary>Whether a logarithm of minus infinity can be segmented. Otherwise it is dropped as missing.</summary>
    public bool FloorsMinusInfinity => Segmenter is
    {
        Preset: Preset.CopyNumber,
        Floor: not 0,
        Scale: not ScaleChoice.Linear,
        Model: not (ModelChoice.Poisson or ModelChoice.NegativeBinomial),
    };

    public ProfileSplitter Splitter { get; }

    /// <summary>Every setting by its option's name. One that is not in use is empty.</summary>
    public IReadOnlyDictionary<string, string> Text { get; }

    /// <summary>The settings as a worker gets them.</summary>
    public static RunSettings From(Welcome welcome)
    {
        // Under the homogeneous prior any --k-prior is refused, even the default.
        string? Option(string name) =>
            (name, welcome.Settings.GetValueOrDefault(name)) is ("k-prior", "uniform") or (_, "")
                ? null
                : welcome.Settings.GetValueOrDefault(name);

        var cuts = welcome.Cuts.ToDictionary(cut => cut.Key, cut => cut.Value.Positions.ToArray());
        return new RunSettings(Option, cuts, welcome.JoinsTargets);
    }

    public Welcome ToWelcome() => new()
    {
        Settings = { Text.Where(setting => setting.Key != "split-at").ToDictionary() },
        JoinsTargets = Input.JoinsTargets,
        Cuts = { Splitter.Cuts.ToDictionary(c => c.Key, c => new Welcome.Types.Cuts { Positions = { c.Value } }) },
    };

    public InputOptions InputFor(bool isAllelesOnly) => isAllelesOnly ? AlleleInput : Input;

    /// <summary>What values are taken to be, given what their source says.</summary>
    public ValueKind KindOf(ValueKind source) => Segmenter.Scale switch
    {
        ScaleChoice.Log2 => ValueKind.Log2,
        ScaleChoice.Linear => ValueKind.Linear,
        _ => source
    };

    /// <summary>
    /// Names each setting that an earlier run had otherwise. An option that its release lacked counts as its default.
    /// A new sample sheet, or new content in a file, is a change of input, which only outdates what it touches.
    /// </summary>
    public List<(string Name, string Description)> Differences(IReadOnlyDictionary<string, string> earlier)
    {
        static string Show(string value) => value == "" ? "not set" : value;
        var defaults = new RunSettings(_ => null).Text;
        return [.. from name in Text.Keys.Union(earlier.Keys)
                   let before = earlier.GetValueOrDefault(name) ?? defaults[name]
                   let now = Text.GetValueOrDefault(name, "")
                   let isNewInput = RunManifest.IsFileHash(now)
                       && (RunManifest.IsFileHash(before) || name == SideFiles.Sheet)
                   where before != now && !isNewInput
                   select (name, $"--{name} was {Show(before)} and is now {Show(now)}")];
    }
}
