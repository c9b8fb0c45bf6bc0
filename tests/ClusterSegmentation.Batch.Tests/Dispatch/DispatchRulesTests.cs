using ClusterSegmentation.Batch.Dispatch;

namespace ClusterSegmentation.Batch.Tests.Dispatch;

public sealed class DispatchRulesTests
{
    private static readonly EchoTask Small = new([1], memory: 10), Large = new([2], memory: 1000);

    private DispatchState state = new(new DispatchTimes { JoiningTicks = 3 });
    private int lastSlot;

    [Fact]
    public void A_large_task_passes_over_a_process_that_cannot_hold_it()
    {
        var (small, large) = (Join("small", Small.Bytes), Join("large", Large.Bytes));
        state = state.Add(Large).Add(Small);

        Assert.Same(Small, Ask(small));
        Assert.Same(Large, Ask(large));
    }

    [Fact]
    public void A_process_takes_no_more_than_its_memory_holds_and_a_waiting_task_is_not_overtaken()
    {
        var (first, second) = (Join("node", Large.Bytes + Small.Bytes), Join("node", Large.Bytes + Small.Bytes));
        state = state.Add(Large).Add(Large).Add(Small);

        Assert.Same(Large, Ask(first));
        Assert.Null(Ask(second));
        state = state.Answer(first, 0).Settle(0, []);
        Assert.Same(Large, Ask(second));
        Assert.Same(Small, Ask(first));
    }

    [Fact]
    public void A_task_that_fits_nowhere_waits_for_a_larger_process_and_then_goes_to_the_largest()
    {
        var (small, larger) = (Join("small", 1), Join("larger", 2));
        state = state.Add(Large);

        Assert.Null(Ask(larger));
        Wait(3);
        Assert.Null(Ask(small));
        Assert.Same(Large, Ask(larger));
    }

    [Fact]
    public void A_lost_task_rests_and_then_goes_to_another_process()
    {
        state = state.Add(Small);
        Ask(Join("loser"));
        state = state.Lose("loser", "it died");
        var (again, other) = (Join("loser"), Join("other"));

        Assert.Null(Ask(again));
        Assert.Null(Ask(other));
        Wait(2);
        Assert.Null(Ask(again));
        Assert.Equal(1, state.Slots[other].Lease.Attempt.Losses);
    }

    [Fact]
    public void A_lease_ends_in_silence_or_a_hang_but_not_in_a_long_transfer()
    {
        state = (state with { Times = new() { LeaseTicks = 2, HangTicks = 4 } }).Add(Small).Add(Small).Add(Small);
        var (silent, hung, slow) = (Join("silent"), Join("hung"), Join("slow"));
        Array.ForEach([silent, hung, slow], slot => Ask(slot));
        long Held(int slot) => state.Slots[slot].Lease?.Id ?? 0;

        for (var tick = 0; tick < 6; tick++)
        {
            state = state.Hear(hung, Held(hung), transferring: false).Hear(slow, Held(slow), transferring: true).Tick();
        }

        Assert.Equal([false, false, true], new[] { silent, hung, slow }.Select(slot => Held(slot) != 0));
        Assert.Equal(
            ["silent: it fell silent.", "hung: it seems to hang."],
            state.Effects.OfType<DispatchEffect.Say>().Select(say => say.Message.Split("from worker ")[1]));
    }

    [Fact]
    public void Workers_pause_while_their_answers_cannot_be_stored()
    {
        var slot = Join("node");
        state = state.Add(Small).Add(Small);
        Ask(slot);

        state = state.Answer(slot, bytes: 1L << 30);

        Assert.Null(Ask(slot));
        state = state.Settle(1L << 30, []);
        Assert.Same(Small, Ask(slot));
    }

    [Fact]
    public void A_standby_worker_only_reads_inputs_and_only_after_a_while_with_no_other()
    {
        var scan = new EchoTask([3], readsInputs: true);
        state = state
            .Join(99, new WorkerNode("own", "own", long.MaxValue, IsStandby: true))
            .Add(Small)
            .Add(scan)
            .Add(scan);

        Assert.Null(Ask(99));
        Wait(state.Times.StandbyTicks);
        Assert.Same(scan, Ask(99));
        state = state.Answer(99, 0).Settle(0, []);
        Join("real");
        Assert.Null(Ask(99));
    }

    /// <summary>A process dies with all its tasks whenever it holds a poisoned part.</summary>
    [Fact]
    public void Only_poisoned_parts_fail_and_each_kills_a_bounded_number_of_processes()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var parts = Enumerable.Range(0, 40).Select(part => (byte)part).ToArray();
            var poisoned = parts.Where(_ => random.Next(15) == 0).ToHashSet();
            state = parts.Chunk(random.Next(1, 6))
                .Aggregate(new DispatchState(new()), (start, chunk) => start.Add(new EchoTask(chunk)));
            var nodes = Enumerable.Range(0, random.Next(1, 4)).Select(i => $"node{i}").ToList();
            void Start(string node) => Array.ForEach([1, 2, 3, 4], _ => Ask(Join(node)));

            nodes.ForEach(Start);
            var (done, deaths) = (new List<byte>(), 0);
            for (var step = 0; step < 10_000 && (state.Backlog.Count > 0 || Busy(null).Count > 0); step++)
            {
                state = (state with { Times = new() { LeaseTicks = int.MaxValue, HangTicks = int.MaxValue } })
                    .Tick()
                    .Serve();
                var node = nodes[random.Next(nodes.Count)];
                if (Busy(node).SelectMany(PartsOf).Any(poisoned.Contains))
                {
                    deaths++;
                    state = state.Lose(node, "poison");
                    Start(node);
                }
                else if (Busy(node) is [var slot, ..])
                {
                    done.AddRange(PartsOf(slot));
                    state = state.Answer(slot.Id, 0).Settle(0, []);
                    Ask(slot.Id);
                }

                state = state with { Settling = 0 };
            }

            var failed = state.Effects
                .OfType<DispatchEffect.GiveUp>()
                .SelectMany(lost => ((EchoTask)lost.Attempt.Task).Content);
            Assert.Equal(poisoned.Order(), failed.Order());
            Assert.Equal(parts.Except(poisoned), done.Order());
            Assert.InRange(deaths, 0, Attempt.MaxLosses * poisoned.Count);
        }
    }

    private static byte[] PartsOf(WorkerSlot slot) => ((EchoTask)slot.Lease.Attempt.Task).Content;

    private List<WorkerSlot> Busy(string node) =>
        [.. state.Slots.Values.Where(slot => slot.Lease is not null && (node ?? slot.Node.Name) == slot.Node.Name)];

    private int Join(string node, long memory = long.MaxValue)
    {
        state = state.Join(++lastSlot, new WorkerNode(node, node, memory));
        return lastSlot;
    }

    private WorkTask Ask(int slot)
    {
        state = state.Request(slot).Serve();
        return state.Slots[slot].Lease?.Attempt.Task;
    }

    private void Wait(int ticks) => state = Enumerable.Range(0, ticks).Aggregate(state, (before, _) => before.Tick());
}
