using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>
/// Keeps the results of an earlier release, which may have read or hashed the same rows in another way. No stored row
/// is computed again only because the release changed.
/// </summary>
internal sealed class OlderResults(Inventory inventory, RunManifest run, RunSettings settings, CancellationToken cancel)
{
    /// <summary>The fingerprint of rows that today's reading of their files does not give at all.</summary>
    private const ulong Orphaned = 0;

    /// <summary>Whether this is the first start since an upgrade, and it has the last one's settings.</summary>
    private readonly bool isUpgrade =
        run.ResultsVersion != Versions.Results && settings.Differences(run.Settings).Count == 0;

    private Dictionary<Track, ulong>? firstFormat;

    /// <summary>The earlier release's inputs that have other content now.</summary>
    private List<InputRecord> Changed => field ??= FindChanged();

    /// <summary>The inputs that an earlier release read into a run.</summary>
    public static IEnumerable<InputRecord> InputsOf(RunManifest run)
    {
        var failed = run.FailedFiles.Select(file => file.Path).ToHashSet();
        return run.Inputs.Where(
            input => input.Inherited || (run.ResultsVersion != Versions.Results && !failed.Contains(input.Path)));
    }

    /// <summary>The fact with today's fingerprint if its input is what it was, and otherwise as it is.</summary>
    public ResultFact Restamp(ResultFact fact, Track track)
    {
        if (fact.ResultsVersion == Versions.Results || fact.Fingerprint == track.Fingerprint)
        {
            return fact;
        }

        var stands = (track.IsInherited && HasUnchangedInput(fact))
            || (fact.ResultsVersion == "" && FirstFormatFingerprint(track) == fact.Fingerprint);
        return stands ? Stamped(fact, track.Fingerprint) : fact;
    }

    /// <summary>
    /// The fact as it is to be kept although the inputs have no such track or sample, or null. Its file may now give
    /// other samples, be left out, or be refused.
    /// </summary>
    public ResultFact? Orphan(ResultFact fact) =>
        fact.ResultsVersion == Versions.Results || !HasUnchangedInput(fact) ? null
        : fact.Fingerprint == Orphaned ? fact
        : Stamped(fact, Orphaned);

    private static ResultFact Stamped(ResultFact fact, ulong fingerprint) => new(fact)
    {
        Fingerprint = fingerprint,
        ResultsVersion = fact.ResultsVersion == "" ? Versions.FirstResults : fact.ResultsVersion,
    };

    /// <summary>A text file's first note lists its samples, unless they are many.</summary>
    private static bool MayHaveHeld(InputRecord input, string sample) =>
        input is not { Format: "text", Notes: [var description, ..] }
        || description.Contains(" more)", StringComparison.Ordinal)
        || description.Contains(MessageText.Quote(sample), StringComparison.Ordinal);

    private bool HasUnchangedInput(ResultFact fact) =>
        fact.Fingerprint == Orphaned || (isUpgrade && !Changed.Exists(input => MayHaveHeld(input, fact.Sample)));

    private List<InputRecord> FindChanged()
    {
        var contents = inventory.Sources.Select(source => source.Sha256).ToHashSet();
        var paths = inventory.Sources.Select(source => source.Path).ToHashSet();
        return [.. InputsOf(run).Where(input => paths.Contains(input.Path) && !contents.Contains(input.Sha256))];
    }

    /// <summary>
    /// That hash chains a file's rows, so the coordinator reads the inputs for it, once in a folder's life.
    /// </summary>
    private ulong FirstFormatFingerprint(Track track)
    {
        if (firstFormat is null)
        {
            firstFormat = [];
            foreach (var source in inventory.Sources.Where(source => source is { Error: null, IsAllelesOnly: false }))
            {
                AddFirstFormat(source, firstFormat);
            }
        }

        return firstFormat[track];
    }

    private void AddFirstFormat(Source source, Dictionary<Track, ulong> fingerprints)
    {
        var reader = new ShardReader(source.Shard!, settings.Input, cancellation: cancel);
        var hashes = new Dictionary<Track, ulong>();
        foreach (var slice in Enumerable.Range(0, reader.RowGroupCount).SelectMany(group => reader.Read(group, cancel)))
        {
            if (inventory.Find(slice.Sample, slice.Chromosome) is { } track)
            {
                hashes[track] = RowHash.ContinueFirstFormat(hashes.GetValueOrDefault(track), PointRows.Of(slice));
            }
        }

        source.RequireUnchanged();
        foreach (var (track, hash) in hashes)
        {
            fingerprints[track] = Track.Extend(
                fingerprints.GetValueOrDefault(track), hash, reader.Kind, reader.HasWeights);
        }
    }
}
