using System.CommandLine;
using ClusterSegmentation.Batch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli.Running;

/// <summary>The options of <c>run</c>. They are all text here, since flags, variables and the file share one parser.</summary>
internal static class RunOptionSet
{
    /// <summary>Every name that a config file may set.</summary>
    public static IEnumerable<string> FileKeys => Create().Select(option => option.Name[2..]).Concat(RunSettings.ReadingOptions).Concat(HostOptionSet.OtherKeys);

    public static IEnumerable<Option> Create() =>
    [
        Text("out", "DIR", "The result folder. Required. The same command resumes the run in it."),
        Text("preset", "copy-number|paper", "copy-number (default) is tuned for real noise. paper is the plain model on the values as given."),
        Text("model", "NAME", "auto (default), gaussian, gaussian-mean, poisson or negative-binomial."),
        Text("hyper", "NAME=VALUE,...", "Hyperparameters. Those not given are estimated from each profile."),
        Text("prior", "uniform|homogeneous", "The prior on segmentations. Default: uniform."),
        Text("k-prior", "uniform|poisson:MEAN", "The prior on the number of segments. Default: uniform."),
        Text("criterion", "icl|bic|bic-m", "What selects the number of segments. Default: icl."),
        Text("max-segments", "auto|N", "The ceiling on the number of segments. auto (default) grows until the choice is clear of it."),
        Text("segments", "K", "A fixed number of segments for every profile."),
        Text("credibility", "LEVEL", "The level of credible intervals. Default: 0.95."),
        Text("min-step", "SD", "The smallest step kept in segments, in noise standard deviations; 0 keeps all. Default: the preset's."),
        Text("clip", "SD", "How far from its neighbours a point may lie, in noise standard deviations; 0 is off. Default: the preset's."),
        Text("variance-ratio", "R", "How many points count as one independent point; 1 is off. Default: the preset's."),
        Text("floor", "LOG2", "The lowest value modelled, as a distance below the profile's level; 0 is off. Default: the preset's."),
        Text("engine", "auto|dense", "auto (default) is the fastest within 1e-6. dense sums every pair for every K."),
        Text("posteriors", "points|full|none", "points (default) stores a posterior for each point, full adds segment_posteriors, none stores no per-point table."),
        Text("scale", "auto|log2|linear", "What the input values are. Default: what the file says."),
        Text("split-at", "BED", "Cut chromosomes into parts at this file's regions, such as centromeres."),
        Text("split-gap", "BASES", "Cut chromosomes into parts at gaps of this size, such as 3Mb."),
        Text("sample-sheet", "FILE", "A CSV or TSV: sample, and any of normal, sex, patient, purity and ploidy."),
        Switch("joint", "Segment each patient's samples together. The sample sheet names the patients."),
        new Option<string[]>("--alleles")
        {
            HelpName = "auto|none|PATH",
            Description = "The inputs' own columns of alleles (default), none, or those of other files, such as a VCF. "
                + "It may be repeated.",
            Arity = ArgumentArity.OneOrMore,
        },
        Text("reference", "FILE", "Correct by this panel of normals, from clusterseg reference."),
        Text("gc", "auto|none|TRACK", "GC from the inputs' column (default), not at all, or from a wig or table."),
        Text("mappability", "auto|none|TRACK", "The same for mappability."),
        Text("genome", "FASTA", "GC and the chromosomes' lengths from the sequence, plain or gzipped."),
        .. HostOptionSet.Create(),
        Text("file-size", "MB", "How many megabytes of results, before compression, share one file in each table. Default: 256."),
        Text("state", "DIR", "The folder for the journal and scratch files. Default: .state in the result folder."),
        Text("journal", "sqlite|URL", "sqlite (default), or postgresql://user@host/database with PGPASSWORD set."),
        LayeredOptions.ConfigOption(),
        Switch("restart", "Discard the folder's earlier run and start afresh."),
        Switch("dry-run", "Print the profiles and the estimated time and memory, and stop."),
    ];

    public static RunRequest Read(IReadOnlyList<string> inputs, LayeredOptions options)
    {
        // The error for an input that is no file would show the URL's password.
        if (inputs.Any(input => input.StartsWith("postgres", StringComparison.Ordinal) && input.Contains("://", StringComparison.Ordinal)))
        {
            throw new UserErrorException("A database URL was given as an input. Put it after --journal.");
        }

        var folder = options.Get("out") is { Length: > 0 } given ? given
            : OptionText.Switch(options.Get, "dry-run") ? Path.Combine(Path.GetTempPath(), Path.GetRandomFileName())
            : throw new UserErrorException("--out is required. Name the folder for the results.");
        var megabytes = OptionText.Number(options.Get, "file-size") ?? RunRequest.DefaultBundleBytes >> 20;
        return new RunRequest(inputs, folder, new RunSettings(options.Get), HostOptionSet.Read(options))
        {
            State = options.Get("state") is { Length: > 0 } state ? state : null,
            Journal = PostgresAddress.Parse(options.Get("journal")),
            ConfigPath = options.Get("config"),
            Restart = OptionText.Switch(options.Get, "restart"),
            BundleBytes = megabytes is >= 0.01 and <= 1024 ? (long)(megabytes * (1 << 20)) : throw OptionText.Wrong("file-size", $"{megabytes}", "a number of megabytes from 0.01 to 1024"),
        };
    }

    private static Option<string> Text(string name, string value, string description) => new($"--{name}") { HelpName = value, Description = description };

    private static Option<bool> Switch(string name, string description) => new($"--{name}") { Description = description };
}
