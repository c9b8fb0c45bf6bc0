using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using ClusterSegmentation.Batch.Journal;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace ClusterSegmentation.Batch.Tests.Journal;

public sealed class JournalActorTests : TestKit
{
    private readonly TempFolder temp;
    private readonly SqliteStore store;

    public JournalActorTests() : this(new TempFolder())
    {
    }

    private JournalActorTests(TempFolder temp) : this(temp, new SqliteStore(temp.Root, _ => { }))
    {
    }

    private JournalActorTests(TempFolder temp, SqliteStore store) : base(
        ConfigurationFactory.ParseString("akka.test.single-expect-default = 60s").WithFallback(store.Config)) =>
        (this.temp, this.store) = (temp, store);

    [Fact]
    public async Task A_new_journal_recovers_everything_that_was_acknowledged()
    {
        var first = Start("run");
        await RecordAsync(
            first,
            Commit(1, offset: 0, "a", "b"),
            Commit(1, offset: 20, "c"),
            new BundlePublished { Bundle = 1, FileBytes = { ["profiles"] = 7 } },
            Commit(2, offset: 0, "d"));
        await KillAsync(first);

        var ledger = await LedgerAsync(Start("run"));

        Assert.Equal(["a", "b", "c", "d"], ledger.Profiles.Select(fact => fact.Sample));
        Assert.Equal(
            [BundleState.Published, BundleState.Spooled], ledger.Bundles.Values.Select(bundle => bundle.State));
        Assert.Equal(7, ledger.Bundles[1].FileBytes["profiles"]);
        Assert.Empty((await LedgerAsync(Start("another"))).Bundles);
    }

    [Fact]
    public async Task A_commit_that_is_sent_again_after_a_recovery_counts_once()
    {
        var first = Start("run");
        await RecordAsync(first, Commit(1, offset: 0, "a"));
        await KillAsync(first);

        var second = Start("run");
        await RecordAsync(second, Commit(1, offset: 0, "a"), Commit(1, offset: 10, "b"));

        Assert.Equal(["a", "b"], (await LedgerAsync(second)).Profiles.Select(fact => fact.Sample));
    }

    [Fact]
    public async Task A_revision_removes_a_bundle_for_good()
    {
        var first = Start("run");
        await RecordAsync(first, Commit(1, offset: 0, "a"), Commit(2, offset: 0, "b"));
        await RecordAsync(first, Bundle.Empty(1).ToEvent());
        await KillAsync(first);

        Assert.Equal("b", Assert.Single((await LedgerAsync(Start("run"))).Profiles).Sample);
    }

    [Fact]
    public async Task A_journal_that_fails_for_good_is_reported_and_nothing_is_acknowledged()
    {
        var supervisor = Sys.ActorOf(Props.Create(() => new JournalSupervisor("run", store, default)));
        await RecordAsync(supervisor, Commit(1, offset: 0, "a"));
        using (var connection = new SqliteConnection($"Data Source={store.Description};Pooling=False"))
        {
            connection.Open();
            new SqliteCommand("DROP TABLE journal", connection).ExecuteNonQuery();
        }

        supervisor.Tell(new RecordEvents([Commit(1, offset: 10, "b")]), TestActor);

        Assert.Contains(store.Description, (await ExpectMsgAsync<Akka.Actor.Status.Failure>()).Cause.Message);
    }

    protected override void AfterAll()
    {
        Shutdown();
        store.DisposeAsync().AsTask().Wait();
        temp.Dispose();
    }

    private static ProfilesCommitted Commit(int bundle, long offset, params string[] samples) => new()
    {
        Bundle = bundle,
        Profiles = { samples.Select(sample => new ResultFact { Sample = sample, Part = 1, Offset = offset }) },
    };

    private IActorRef Start(string runId) => Sys.ActorOf(Props.Create(() => new JournalActor(runId)));

    private async Task KillAsync(IActorRef journal)
    {
        await WatchAsync(journal);
        Sys.Stop(journal);
        await ExpectTerminatedAsync(journal);
    }

    private async Task RecordAsync(IActorRef journal, params IMessage[] events)
    {
        foreach (var @event in events)
        {
            journal.Tell(new RecordEvents([@event]), TestActor);
            await ExpectMsgAsync<Recorded>();
        }
    }

    private async Task<Ledger> LedgerAsync(IActorRef journal)
    {
        journal.Tell(new GetLedger(), TestActor);
        return await ExpectMsgAsync<Ledger>();
    }
}
