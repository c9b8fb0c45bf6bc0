using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>What a start finds finished, and what is left.</summary>
/// <param name="Revisions">The events that bring the journal into line with the files and the inputs.</param>
/// <param name="Ledger">The ledger once they are applied.</param>
/// <param name="Unfinished">The samples that are still to be summed up.</param>
/// <param name="Outdated">How many profiles' results go because their input has changed.</param>
/// <param name="Lost">How many go because their files are missing or damaged.</param>
internal sealed record RunPlan(
    IReadOnlyList<BundleRevised> Revisions,
    Ledger Ledger,
    IReadOnlyList<SampleWork> Unfinished,
    int Outdated,
    int Lost);

/// <summary>Compares the journal with the disk and the inputs. It changes nothing, so it is safe to repeat.</summary>
internal sealed class Reconciler(
    Inventory inventory, RunSettings settings, OlderResults older, TableFiles files, Spool spool)
{
    public RunPlan Plan(Ledger ledger)
    {
        var intact = FindIntact(ledger);
        var lost = ledger.Bundles.Values.Sum(bundle =>
            Math.Max(0, bundle.ProfileCount - (intact.GetValueOrDefault(bundle.Number)?.ProfileCount ?? 0)));

        // Each fact that stands, as it is to be kept, with its bundle.
        var standing = new Dictionary<ProfileKey, (ResultFact Fact, int Bundle)>();
        var outdated = 0;
        foreach (var (number, stored) in intact.Values.SelectMany(b => b.Facts.Select(fact => (b.Number, fact))))
        {
            if (Current(stored) is not { } fact)
            {
                outdated += stored.Failed ? 0 : 1;
            }
            else if (!fact.Retry)
            {
                standing.TryAdd(fact.Key, (fact, number));
            }
        }

        var unfinished = FindUnfinished(standing);
        unfinished.ForEach(work => standing.Remove(ProfileKey.OfSample(work.Sample.Name)));
        var gone = ledger.Bundles.Keys.Except(intact.Keys).Select(Bundle.Empty);
        var revised = intact.Values
            .Select(bundle => Revise(bundle, standing))
            .Where(bundle => !ReferenceEquals(bundle, ledger.Bundles.GetValueOrDefault(bundle.Number)));
        List<BundleRevised> revisions = [.. gone.Concat(revised).Select(bundle => bundle.ToEvent())];
        var planned = revisions.Aggregate(ledger, (known, revision) => known.Apply(revision));
        return new RunPlan(revisions, planned, unfinished, outdated, lost);
    }

    private static Bundle Revise(Bundle bundle, Dictionary<ProfileKey, (ResultFact Fact, int Bundle)> standing)
    {
        List<ResultFact> kept =
        [
            .. bundle.Facts
                .Select(fact => standing.GetValueOrDefault(fact.Key))
                .Where(found => found.Bundle == bundle.Number)
                .Select(found => found.Fact),
        ];
        var isRestamped = !kept.SequenceEqual(bundle.Facts, ReferenceEqualityComparer.Instance);
        var state = bundle.State switch
        {
            BundleState.Spooled => BundleState.Spooled,
            _ when kept.Count < bundle.Facts.Count => BundleState.Pruning,
            BundleState.Published when isRestamped || bundle.TablesVersion < Versions.Tables => BundleState.Upgrading,
            var same => same,
        };
        return isRestamped || state != bundle.State ? bundle with { Facts = [.. kept], State = state } : bundle;
    }

    private SortedDictionary<int, Bundle> FindIntact(Ledger ledger)
    {
        bool IsIntact(Bundle bundle) => bundle.State == BundleState.Spooled ? spool.Holds(bundle) : files.Holds(bundle);

        var intact = new SortedDictionary<int, Bundle>(
            ledger.Bundles.Values.Where(IsIntact).ToDictionary(b => b.Number));

        // Tables that outlive their journal or their spool say themselves what they hold.
        foreach (var adopted in
            files.ListBundles().Except(intact.Keys).Select(files.ReadBundle).OfType<Bundle>().ToList())
        {
            intact.Add(adopted.Number, adopted);
        }

        return intact;
    }

    /// <summary>The fact as it is to be kept, or null if its input has changed.</summary>
    private ResultFact? Current(ResultFact stored)
    {
        if (stored.Key.IsSample)
        {
            var sample = inventory.Find(stored.Sample);
            return sample is null ? older.Orphan(stored) : sample.Fingerprint == stored.Fingerprint ? stored : null;
        }

        // What an earlier release learnt from the sample cannot be learnt again, so only its own rows outdate it.
        if (stored.HasSampleFingerprint && stored.ResultsVersion == Versions.Results
            && stored.SampleFingerprint != inventory.Find(stored.Sample)?.Fingerprint)
        {
            return null;
        }

        // The first release knew no normal and no sex.
        if (!stored.HasSampleFingerprint && inventory.Find(stored.Sample) is { HasContext: true })
        {
            return null;
        }

        if (inventory.Find(stored.Sample, stored.Chromosome) is not { } track)
        {
            return older.Orphan(stored);
        }

        var fact = older.Restamp(stored, track);
        return fact.Fingerprint == track.Fingerprint ? fact : null;
    }

    private List<SampleWork> FindUnfinished(Dictionary<ProfileKey, (ResultFact Fact, int Bundle)> standing)
    {
        var bySample = standing.Values.Where(found => !found.Fact.Key.IsSample).ToLookup(found => found.Fact.Sample);
        var all = inventory.Samples.Select(sample => new SampleWork(sample, [.. bySample[sample.Name]], settings));
        bool IsUnfinished(SampleWork work) =>
            work.Profiles > 0 || !standing.ContainsKey(ProfileKey.OfSample(work.Sample.Name));

        // A patient's finished samples are read again for the sake of the others.
        return [.. SampleWork.Together(all).Where(samples => samples.Any(IsUnfinished)).SelectMany(samples => samples)];
    }
}
