using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>What all the passes over one profile share: the kernel, the threads and their scratch memory.</summary>
internal sealed class EngineContext(Kernel kernel, Func<int>? idleCores, CancellationToken cancellation) : IDisposable
{
    private readonly Workspace?[] workspaces = new Workspace?[ThreadTeam.MostThreads];

    public Kernel Kernel { get; } = kernel;

    public Arena Arena { get; } = new();

    public ThreadTeam Team { get; } = new(idleCores, cancellation);

    public CancellationToken Cancellation => Team.Cancellation;

    /// <summary>How many times the tiles have evaluated log f: the work done, whatever the machine.</summary>
    public long Evaluations => workspaces.Sum(workspace => workspace?.Evaluations ?? 0);

    public Workspace this[int thread] => workspaces[thread] ??= new Workspace(Arena);

    public void Dispose()
    {
        Team.Dispose();
        Arena.Dispose();
    }
}
