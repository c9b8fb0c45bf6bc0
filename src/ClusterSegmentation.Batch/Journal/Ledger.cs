using System.Collections.Immutable;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Journal;

internal sealed partial class ResultFact
{
    public ProfileKey Key => new(Sample, Chromosome, Part);

    public bool Failed => SelectedK == 0 && !Masked;
}

/// <summary>The profiles and samples that share one file name in every table.</summary>
internal sealed record Bundle(int Number, BundleState State, ImmutableList<ResultFact> Facts)
{
    public IReadOnlyDictionary<string, long> FileBytes { get; init; } = ImmutableDictionary<string, long>.Empty;

    public int TablesVersion { get; init; } = Versions.Tables;

    public int ProfileCount => Facts.Count(fact => !fact.Key.IsSample);

    public static Bundle Empty(int number) => new(number, BundleState.Spooled, []);

    public static Bundle From(BundleRevised revised) => new(revised.Bundle, revised.State, [.. revised.Profiles])
    {
        FileBytes = revised.FileBytes,
        TablesVersion = revised.TablesVersion,
    };

    public BundleRevised ToEvent() => new()
    {
        Bundle = Number,
        State = State,
        Profiles = { Facts },
        FileBytes = { FileBytes.ToDictionary() },
        TablesVersion = TablesVersion,
    };
}

/// <summary>What the journal knows: which work is finished, and where its answers and rows are.</summary>
internal sealed record Ledger(
    ImmutableSortedDictionary<int, Bundle> Bundles, ImmutableDictionary<(Stage, string), StageFinished> Stages)
{
    public static Ledger Empty { get; } = new(ImmutableSortedDictionary<int, Bundle>.Empty, []);

    public IEnumerable<ResultFact> Profiles =>
        Bundles.Values.SelectMany(bundle => bundle.Facts).Where(fact => !fact.Key.IsSample);

    /// <summary>
    /// Whether an event would change nothing. One is sent twice when its first write landed but the answer was lost.
    /// </summary>
    public bool Knows(object @event) => @event switch
    {
        ProfilesCommitted committed => Bundles.GetValueOrDefault(committed.Bundle) is { } bundle
            && (bundle.State != BundleState.Spooled || committed.Profiles[0].Offset <= bundle.Facts[^1].Offset),
        BundlePublished published => Bundles.GetValueOrDefault(published.Bundle) is { State: BundleState.Published },
        _ => false,
    };

    public Ledger Apply(object @event) => @event switch
    {
        _ when Knows(@event) => this,
        ProfilesCommitted committed => Extend(committed),
        BundlePublished published when Bundles.TryGetValue(published.Bundle, out var bundle) => With(bundle with
        {
            State = BundleState.Published,
            FileBytes = published.FileBytes,
            TablesVersion = published.TablesVersion,
        }),
        BundleRevised { Profiles.Count: 0 } revised => this with { Bundles = Bundles.Remove(revised.Bundle) },
        BundleRevised revised => With(Bundle.From(revised)),
        StageFinished finished => this with { Stages = Stages.SetItem((finished.Stage, finished.Key), finished) },
        _ => this,
    };

    private Ledger Extend(ProfilesCommitted committed)
    {
        var bundle = Bundles.GetValueOrDefault(committed.Bundle) ?? Bundle.Empty(committed.Bundle);
        return With(bundle with { Facts = bundle.Facts.AddRange(committed.Profiles) });
    }

    private Ledger With(Bundle bundle) => this with { Bundles = Bundles.SetItem(bundle.Number, bundle) };
}
