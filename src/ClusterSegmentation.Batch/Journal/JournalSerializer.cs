using Akka.Actor;
using Akka.Configuration;

namespace ClusterSegmentation.Batch.Journal;

internal sealed class JournalSerializer(ExtendedActorSystem system)
    : SchemaSerializer(system, JournalReflection.Descriptor)
{
    public static Config Config => Bind<JournalSerializer>("clusterseg-journal", JournalReflection.Descriptor);

    /// <summary>Stored with every event.</summary>
    public override int Identifier => 7101;
}
