using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Batch.Tests.Planning;

public sealed class ScheduleTests : TestRun
{
    [Fact]
    public async Task Long_profiles_go_first_and_alone_and_the_rest_go_in_groups_in_input_order()
    {
        Shard("a", Tables.Cohort(samples: 3000, chromosomes: 1, points: 5));
        Shard("b", Tables.Cohort(samples: 1, chromosomes: 1, points: 20_000, first: 3001));
        Shard("c", Tables.Cohort(samples: 1, chromosomes: 1, points: 30_000, first: 3002));

        var groups = await GroupsAsync(threads: 2);

        Assert.Equal(["s3002", "s3001"], groups.Take(2).Select(group => Assert.Single(group.Samples).Sample.Name));
        Assert.Equal(
            Enumerable.Range(1, 3000).Select(i => $"s{i}"),
            groups.Skip(2).SelectMany(group => group.Samples).Select(work => work.Sample.Name));
        Assert.InRange(groups.Count, 4, 100);
    }

    [Fact]
    public async Task A_sample_is_one_task_only_while_the_others_can_keep_every_thread_busy()
    {
        Shard("a", Tables.Cohort(samples: 10, chromosomes: 3, points: 5000));

        Assert.Equal("WWWWWWWSSS", string.Concat((await GroupsAsync(threads: 2)).Select(g => g.IsOneTask ? 'W' : 'S')));
        Assert.DoesNotContain(await GroupsAsync(threads: 8), group => group.IsOneTask);
    }

    [Fact]
    public async Task A_dry_run_counts_split_parts_and_takes_its_pace_from_the_run_once_it_can()
    {
        const string Options = "split-gap=1500 engine=dense";
        Shard("a", $"FROM ({Tables.Cohort(samples: 1, chromosomes: 1, points: 60_000)}) WHERE position <> 30000000");
        Task<Forecast> ForecastAsync() => Forecast.MakeAsync(Request(Options), new RunProgress(_ => { }), default);
        var before = await ForecastAsync();
        var run = new InlineRun(Request(Options));
        run.Worker = run.Worker with { Segment = (profile, _, _, _) => Flat(profile.Values.Length) };
        await run.StartAsync();
        Shard("b", Tables.Cohort(samples: 1, chromosomes: 1, points: 100_000, first: 2));

        var after = await ForecastAsync();

        Assert.Equal((2, 0, 30_000, false), (before.Profiles, before.Finished, before.Longest, before.IsPaceOfRun));
        Assert.Equal((3, 2, 100_000, true), (after.Profiles, after.Finished, after.Longest, after.IsPaceOfRun));
    }

    private static Inference.ProfileResult Flat(int points) =>
        Inference.Segmenter.Segment(new double[points], [], default, Settings("max-segments=1 preset=paper").Segmenter);

    private async Task<List<SampleGroup>> GroupsAsync(int threads)
    {
        var request = Request("engine=dense");
        var run = new InlineRun(request) { IsFatal = task => task.ReadsInputs ? false : throw new TimeoutException() };
        await run.StartAsync();
        var schedule = new Schedule(
            [.. run.Inventory.Samples.Select(sample => new SampleWork(sample, [], request.Settings))]);
        var groups = Enumerable.Range(0, int.MaxValue).Select(_ => schedule.Next(threads));
        return [.. groups.TakeWhile(group => group is not null)];
    }
}
