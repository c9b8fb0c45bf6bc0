using ClusterSegmentation.Batch.Locking;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Locking;

/// <summary>A run on another machine, whose file lock does not reach this one, shows only by its claim.</summary>
public sealed class FolderLockTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<string> messages = [];
    private readonly string claim;

    public FolderLockTests()
    {
        claim = folder[$".clusterseg.claim_{Guid.NewGuid()}_locked_1_1_1_1"];
        File.WriteAllText(folder[".clusterseg.lock"], "");
        File.WriteAllText(claim, "0");
    }

    [Fact]
    public async Task A_run_elsewhere_holds_the_folder_while_it_beats_whatever_its_clock_says()
    {
        using var stop = new ManualResetEventSlim();
        var beating = new Thread(() =>
        {
            for (var beat = 1; !stop.Wait(50); beat++)
            {
                using var file = File.Open(claim, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                file.Write(BitConverter.GetBytes((long)beat));
            }
        });
        beating.Start();

        var isHeld = FolderLock.IsHeld(folder.Root);
        var refusal = await Record.ExceptionAsync(AcquireAsync);
        stop.Set();
        beating.Join();

        Assert.True(isHeld);
        Assert.Contains("already running", Assert.IsType<UserErrorException>(refusal).Message);
        Assert.Equal([new Claimant(claim)], Claimant.In(folder.Root));
    }

    [Fact]
    public async Task A_silent_claim_is_taken_over_after_one_announced_wait()
    {
        Assert.False(FolderLock.IsHeld(folder.Root));

        (await AcquireAsync()).Dispose();
        File.WriteAllText(claim, "0");
        (await AcquireAsync()).Dispose();

        Assert.Contains("Waiting up to 10 seconds", Assert.Single(messages));
        Assert.Empty(Claimant.In(folder.Root));
    }

    public void Dispose() => folder.Dispose();

    private Task<FolderLock> AcquireAsync() => FolderLock.AcquireAsync(folder.Root, messages.Add, default);
}
