using System.Diagnostics;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Status;

/// <summary>How far a run has come. Any thread may add to it or read it.</summary>
/// <param name="say">Shows a message to the user.</param>
internal sealed class RunProgress(Action<string> say)
{
    /// <summary>Rates look this far back, so that they follow workers that come and go.</summary>
    private const double WindowSeconds = 120;

    /// <summary>The reasons of later failures are only in the table.</summary>
    private const int FailuresNamed = 10;

    private readonly Lock gate = new();
    private readonly HashSet<string> kindsWarned = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<Mark> marks = [];
    private Mark latest;
    private int failedFiles;
    private int failuresSeen;
    private double finishedBefore;
    private double pendingCost;
    private double? earlierPace;

    public Func<IReadOnlyList<WorkerStatus>> DescribeWorkers { get; set; } = () => [];

    public bool Paused { get; set; }

    /// <summary>What the run is busy with before it has a plan.</summary>
    public string Activity { get; set; } = "Reading the inputs";

    /// <summary>Whether the run has no threads of its own.</summary>
    public bool NeedsWorkers { get; set; }

    public bool IsPlanned { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    public ProfileCounts Counts { get; private set; } = new(0, 0, 0);

    /// <summary>How many of this start's profiles have warnings, and the first warning.</summary>
    public (int Profiles, string? First) Warned { get; private set; }

    public void Say(string message) => say(message);

    /// <param name="planned">The profiles.</param>
    /// <param name="unreadableFiles">How many inputs failed.</param>
    /// <param name="cost">The estimated seconds that are left.</param>
    /// <param name="pace">
    /// The seconds that earlier starts took for each estimated one, if they finished anything.
    /// </param>
    public void Begin(ProfileCounts planned, int unreadableFiles, double cost, double? pace)
    {
        lock (gate)
        {
            Counts = planned;
            failedFiles = unreadableFiles;
            pendingCost = cost;
            earlierPace = pace;
            finishedBefore = (double)(planned.Done + planned.Failed) / planned.Total;
            latest = new Mark(Seconds, 0, 0, 0);
            marks.Enqueue(latest);
            IsPlanned = true;
        }
    }

    /// <summary>Corrects the plan by what preparing a sample has shown.</summary>
    public void Revise(int moreProfiles, double moreCost)
    {
        lock (gate)
        {
            Counts = Counts with { Total = Counts.Total + moreProfiles };
            pendingCost += moreCost;
        }
    }

    public void Add(IReadOnlyList<ProfileOutcome> profiles, double cost)
    {
        var failures = profiles.Where(profile => profile.Error is not null).ToList();
        var warned = profiles.Where(profile => profile.Warnings is not null).ToList();
        var firstWarning = warned is [var first, ..]
            ? $"{first.Key}: {first.Warnings!.Split(ResultTables.WarningSeparator)[0]}"
            : null;
        var points = profiles.Sum(profile => (long)profile.Points);
        int named;
        lock (gate)
        {
            named = Math.Max(0, FailuresNamed - failuresSeen);
            failuresSeen += failures.Count;
            Warned = (Warned.Profiles + warned.Count, Warned.First ?? firstWarning);
            Counts = Counts with
            {
                Done = Counts.Done + profiles.Count - failures.Count,
                Failed = Counts.Failed + failures.Count,
                Masked = Counts.Masked + profiles.Count(profile => profile.IsMasked),
            };
            latest = new Mark(Seconds, latest.Profiles + profiles.Count, latest.Points + points, latest.Cost + cost);
            marks.Enqueue(latest);
            while (marks.Count > 32 && marks.Peek().Seconds < latest.Seconds - WindowSeconds)
            {
                marks.Dequeue();
            }
        }

        failures.Take(named).ToList().ForEach(profile => Say($"error: {profile.Key}: {profile.Error}"));
    }

    /// <summary>
    /// Says each kind of warning about a sample once. Those that differ only in figures are of a kind.
    /// </summary>
    public void Warn(IEnumerable<(string Sample, string Warning)> warnings)
    {
        const int MostKinds = 20;
        foreach (var (sample, warning) in warnings)
        {
            bool isNew;
            lock (gate)
            {
                isNew = kindsWarned.Count < MostKinds && kindsWarned.Add(string.Concat(warning.Where(char.IsLetter)));
            }

            if (isNew)
            {
                Say($"warning: sample {MessageText.Plain(sample)}: {warning} See the samples table for any others.");
            }
        }
    }

    public RunStatus Snapshot()
    {
        var workers = DescribeWorkers();
        lock (gate)
        {
            var first = marks.Count > 0 ? marks.Peek() : latest;
            var left = Counts.Total - Counts.Done - Counts.Failed;
            var span = Math.Max((left == 0 ? latest.Seconds : Seconds) - first.Seconds, 1e-3);
            var threads = workers.Sum(worker => worker.Threads);

            // Estimates only weigh the profiles against each other. The seconds for each come from the clock.
            var secondsPerCost = latest.Cost > first.Cost ? span / (latest.Cost - first.Cost)
                : threads > 0 ? earlierPace / threads
                : null;
            var share = pendingCost > 0 ? Math.Min(1, latest.Cost / pendingCost) : 0;
            return new RunStatus
            {
                State = Paused ? RunState.Paused : IsPlanned ? RunState.Running : RunState.Planning,
                Total = Counts.Total,
                Done = Counts.Done,
                Failed = Counts.Failed,
                Running = Math.Min(left, workers.Sum(worker => worker.Running)),
                FailedFiles = failedFiles,
                Fraction = finishedBefore + ((1 - finishedBefore) * share),
                ProfilesPerSecond = (latest.Profiles - first.Profiles) / span,
                PointsPerSecond = (latest.Points - first.Points) / span,
                SecondsLeft = Paused ? null : Math.Max(0, pendingCost - latest.Cost) * secondsPerCost,
                SecondsElapsed = Seconds,
                Updated = DateTimeOffset.UtcNow,
                Workers = workers,
            };
        }
    }

    /// <summary>What this start had finished at some moment.</summary>
    private readonly record struct Mark(double Seconds, int Profiles, long Points, double Cost);
}
