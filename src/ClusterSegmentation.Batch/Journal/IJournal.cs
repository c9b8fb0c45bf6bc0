using Google.Protobuf;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>Takes a run's events, and stores them in the order given. Any thread may call it.</summary>
internal interface IJournal
{
    /// <summary>Completes when these events, and all before them, would survive a crash.</summary>
    Task RecordAsync(params IReadOnlyList<IMessage> events);

    /// <summary>Stores an event within a second or so. It is for work that is cheap to repeat.</summary>
    void Post(IMessage happening);
}
