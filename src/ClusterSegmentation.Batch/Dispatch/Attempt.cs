namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>A task, with what has befallen it so far.</summary>
internal sealed record Attempt(WorkTask Task)
{
    /// <summary>A task that has cost this many workers is given up.</summary>
    public const int MaxLosses = 4;

    /// <summary>
    /// One loss is usually the machine's fault. After this many, each part of the task is tried by itself in an
    /// otherwise idle process.
    /// </summary>
    private const int LossesInCompany = 2;

    /// <summary>How often a worker was lost while it held this work.</summary>
    public int Losses { get; private init; } = Task.IsSuspect ? LossesInCompany : 0;

    /// <summary>The worker process that last had it.</summary>
    public string? TakenFrom { get; init; }

    public bool RunsAlone => Losses >= LossesInCompany;

    /// <summary>
    /// What to try next, after losing it on this process. That is nothing once it has had its last chance.
    /// </summary>
    public IReadOnlyList<Attempt> AfterLoss(string node) => (Losses + 1) switch
    {
        MaxLosses => [],
        LossesInCompany =>
            [.. Task.Split().Select(part => new Attempt(part) { Losses = Losses + 1, TakenFrom = node })],
        _ => [this with { Losses = Losses + 1, TakenFrom = node }],
    };
}
