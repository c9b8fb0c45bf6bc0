using Akka.Actor;
using Akka.Configuration;

namespace ClusterSegmentation.Batch.Protocol;

internal sealed class ProtocolSerializer(ExtendedActorSystem system)
    : SchemaSerializer(system, ProtocolReflection.Descriptor)
{
    public static Config Config => Bind<ProtocolSerializer>("clusterseg-protocol", ProtocolReflection.Descriptor);

    public override int Identifier => 7102;
}
