using ClusterSegmentation.Batch.Workers;

namespace ClusterSegmentation.Batch.Tests.Workers;

public sealed class MachineShareTests
{
    [Fact]
    public void Only_the_cores_of_idle_workers_are_lent_and_each_to_one_profile()
    {
        var share = new MachineShare(cores: 5, long.MaxValue);
        using var one = share.Enter(0, default);
        using var two = share.Enter(0, default);
        Assert.Equal(0, one.BorrowIdleCores());

        Array.ForEach(["c", "d", "e"], worker => share.SetIdle(worker, true));

        Assert.Equal([2, 1, 2], new[] { one, two, one }.Select(claim => claim.BorrowIdleCores()));
    }

    [Fact]
    public void A_worker_waits_for_its_lent_core()
    {
        var share = new MachineShare(cores: 2, long.MaxValue);
        using var borrower = share.Enter(0, default);
        share.SetIdle("other", true);
        Assert.Equal(1, borrower.BorrowIdleCores());

        share.SetIdle("other", false);
        Assert.Throws<OperationCanceledException>(() => share.Enter(0, new CancellationToken(canceled: true)));
        Assert.Equal(0, borrower.BorrowIdleCores());
        share.Enter(0, new CancellationToken(canceled: true)).Dispose();
    }

    [Fact]
    public void Profiles_that_do_not_fit_in_memory_together_take_turns()
    {
        var share = new MachineShare(cores: 2, memoryBytes: 100);
        using (share.Enter(60, default))
        {
            Assert.Throws<OperationCanceledException>(() => share.Enter(60, new CancellationToken(canceled: true)));
        }

        share.Enter(60, new CancellationToken(canceled: true)).Dispose();
    }
}
