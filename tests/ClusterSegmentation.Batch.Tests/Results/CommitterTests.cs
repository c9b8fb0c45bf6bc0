using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Results;

namespace ClusterSegmentation.Batch.Tests.Results;

public sealed class CommitterTests : TestRun
{
    [Fact]
    public async Task A_file_that_is_replaced_during_a_run_keeps_its_rows_where_they_were()
    {
        var files = Request().FilesOf(Request().Continue(null));
        var journal = new InlineRun(Request());
        await using var committer = new Committer(files, new Spool(Temp["spool"]), journal, 1 << 20, default);
        await committer.StartAsync(Ledger.Empty);
        await committer.ShowAsync(default);
        Assert.Empty(Tables.Select(Out, "posteriors", "sample"));

        foreach (var samples in new string[][] { ["z", "y"], ["b", "a"], ["c"] })
        {
            var before = files.Tables.Select(table => File.ReadAllBytes(files.PathOf(table, 1))).ToList();
            var rows = ResultCheckTests.Encode(samples.Select(ResultCheckTests.Profile));
            var facts = samples.Select(sample => new ResultFact { Sample = sample, Chromosome = "1", Part = 1 });
            await committer.CommitAsync(new ResultBlock(rows, [.. facts]));
            await (samples is ["c"] ? committer.FinishAsync() : committer.ShowAsync(default));

            Tables.AssertSound(Out);
            foreach (var (table, old) in files.Tables.Zip(before))
            {
                var pages = old.Length - 8 - BitConverter.ToInt32(old, old.Length - 8);
                Assert.Equal(old[..pages], File.ReadAllBytes(files.PathOf(table, 1))[..pages]);
            }
        }

        Assert.Equal(["z", "y", "b", "a", "c"], Tables.Query($"SELECT sample FROM {Tables.From(Out, "profiles")}"));
    }
}
