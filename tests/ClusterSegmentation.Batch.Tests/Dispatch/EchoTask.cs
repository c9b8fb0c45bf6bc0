using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tests.Dispatch;

/// <summary>A task whose right answer is its own bytes. Each byte is a part that it can be split into.</summary>
internal sealed class EchoTask(byte[] content, long memory = 0, bool readsInputs = false) : WorkTask
{
    public byte[] Content => content;

    public ConcurrentQueue<byte[]> Answers { get; private init; } = [];

    public ConcurrentQueue<(byte[] Content, string Losses)> Failures { get; private init; } = [];

    public override double Cost => 0;

    public override long Bytes => memory;

    public override bool ReadsInputs => readsInputs;

    public static TaskSource Source(params WorkTask[] tasks)
    {
        var queue = new Queue<WorkTask>(tasks);
        return _ => queue.TryDequeue(out var task) ? task : null;
    }

    public override Blob Open() => Blob.Of(content);

    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        Answers.Enqueue(
            answer.Length == content.Length ? answer.ToArray() : throw new InvalidDataException("it is wrong"));
        return Task.FromResult(new TaskReceipt([], Profiles: 1));
    }

    public override IReadOnlyList<WorkTask> Split() =>
        [.. content.Select(part => new EchoTask([part]) { Answers = Answers, Failures = Failures })];

    public override Task<TaskReceipt> GiveUpAsync(string losses)
    {
        Failures.Enqueue((content, losses));
        return Task.FromResult(new TaskReceipt([]));
    }
}
