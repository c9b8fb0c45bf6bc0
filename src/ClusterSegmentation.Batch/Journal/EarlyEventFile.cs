using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace ClusterSegmentation.Batch.Journal;

/// <summary>Keeps a new run's first events safe until its journal is open, which a short run never waits for.</summary>
internal sealed class EarlyEventFile(string path)
{
    private readonly EarlyEvents held = new();

    public void Append(IEnumerable<IMessage> events)
    {
        held.Events.AddRange(events.Select(@event => new EarlyEvents.Types.Event
        {
            Manifest = @event.GetType().Name,
            Content = @event.ToByteString(),
        }));
        AtomicFile.Write(path, held.ToByteArray(), mode: Permissions.PrivateFile);
    }

    public List<IMessage> Read()
    {
        static IMessage Parse(EarlyEvents.Types.Event stored) =>
            JournalReflection.Descriptor.FindTypeByName<MessageDescriptor>(stored.Manifest)?.Parser.ParseFrom(
                stored.Content)
            ?? throw new InvalidDataException();

        try
        {
            return File.Exists(path)
                ? [.. EarlyEvents.Parser.ParseFrom(File.ReadAllBytes(path)).Events.Select(Parse)]
                : [];
        }
        catch (Exception e) when (e is InvalidProtocolBufferException or InvalidDataException)
        {
            // As with a lost journal, the tables say themselves what they hold.
            return [];
        }
    }

    public void Delete()
    {
        // A kill may have left a half-written one.
        File.Delete(AtomicFile.TemporaryName(Path.GetFullPath(path)));
        if (File.Exists(path))
        {
            File.Delete(path);
            AtomicFile.FlushFolder(Path.GetDirectoryName(path)!);
        }
    }
}
