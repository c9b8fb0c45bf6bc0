using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace ClusterSegmentation.Batch;

/// <summary>
/// Serialises the messages of one .proto file, and no others. A manifest is a message's name there, never a .NET type.
/// </summary>
internal abstract class SchemaSerializer(ExtendedActorSystem system, FileDescriptor schema)
    : SerializerWithStringManifest(system)
{
    public override string Manifest(object o) => ((IMessage)o).Descriptor.Name;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) =>
        schema.FindTypeByName<MessageDescriptor>(manifest)?.Parser.ParseFrom(bytes)
            ?? throw new SerializationException($"{schema.Package} has no message named {manifest}.");

    protected static Config Bind<TSerializer>(string name, FileDescriptor schema) where TSerializer : SchemaSerializer
    {
        static string Quoted(Type type) => $"\"{type.FullName}, {type.Assembly.GetName().Name}\"";
        return ConfigurationFactory.ParseString($$"""
            akka.actor.serializers.{{name}} = {{Quoted(typeof(TSerializer))}}
            akka.actor.serialization-bindings {
              {{string.Join('\n', schema.MessageTypes.Select(message => $"{Quoted(message.ClrType)} = {name}"))}}
            }
            """);
    }
}
