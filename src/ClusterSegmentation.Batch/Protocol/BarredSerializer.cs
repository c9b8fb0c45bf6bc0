using System.Collections.Immutable;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace ClusterSegmentation.Batch.Protocol;

/// <summary>
/// Takes the place of one of Akka's serializers for incoming messages. Switching off the JSON fallback stops only
/// sending: a peer could still name that serializer by its number, or another that builds whatever .NET type the
/// message asks for.
/// </summary>
internal sealed class BarredSerializer(ExtendedActorSystem system, int identifier)
    : SerializerWithStringManifest(system)
{
    private const int LastOfAkka = 40;
    private const int ClusterMessages = 5;
    private const int ActorSelections = 6;

    /// <summary>Bars all but the two that membership needs.</summary>
    public static SerializationSetup Setup { get; } = SerializationSetup.Create(system =>
    [
        .. Enumerable.Range(1, LastOfAkka).Except([ClusterMessages, ActorSelections])
            .Select(
                id => SerializerDetails.Create(
                    $"barred-{id}", new BarredSerializer(system, id), ImmutableHashSet<Type>.Empty)),
    ]);

    public override int Identifier => identifier;

    public override string Manifest(object o) => throw Refusal();

    public override byte[] ToBinary(object obj) => throw Refusal();

    public override object FromBinary(byte[] bytes, string manifest) => throw Refusal();

    private SerializationException Refusal() => new($"Serializer {identifier} is barred.");
}
