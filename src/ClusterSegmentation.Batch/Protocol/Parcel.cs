using System.Buffers.Binary;
using ClusterSegmentation.Formats.Bytes;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Protocol;

/// <summary>A message, and the bytes that go with it without being copied or parsed.</summary>
internal sealed record Parcel<T>(T Header, IReadOnlyList<Blob> Attachments)
    where T : IMessage<T>
{
    /// <exception cref="InvalidDataException">There is no such attachment.</exception>
    public Blob this[int attachment] => attachment >= 0 && attachment < Attachments.Count
        ? Attachments[attachment]
        : throw new InvalidDataException($"it lacks attachment {attachment}");
}

/// <summary>Lays a parcel out as the number of its parts, their lengths, the header and the attachments.</summary>
internal static class Parcel
{
    private const int Word = sizeof(long);

    public static Blob Pack(IMessage header, params IReadOnlyList<Blob> attachments)
    {
        Blob[] parts = [Blob.Of(header.ToByteArray()), .. attachments];
        var lengths = new byte[Word * (1 + parts.Length)];
        BinaryPrimitives.WriteInt64LittleEndian(lengths, parts.Length);
        for (var i = 0; i < parts.Length; i++)
        {
            BinaryPrimitives.WriteInt64LittleEndian(lengths.AsSpan(Word * (1 + i)), parts[i].Length);
        }

        return Blob.Join([Blob.Of(lengths), .. parts]);
    }

    /// <summary>The attachments are views of the bytes.</summary>
    /// <exception cref="InvalidDataException">The bytes are no parcel of this kind.</exception>
    public static Parcel<T> Open<T>(Blob bytes, MessageParser<T> parser)
        where T : IMessage<T>
    {
        var count = BinaryPrimitives.ReadInt64LittleEndian(bytes.Slice(0, Word).ToMemory().Span);
        if (count < 1 || count > bytes.Length / Word)
        {
            throw new InvalidDataException("it is not a parcel");
        }

        var lengths = bytes.Slice(Word, Word * count).ToMemory().Span;
        var parts = new Blob[count];
        var offset = Word * (1 + count);
        for (var i = 0; i < count; i++)
        {
            parts[i] = bytes.Slice(offset, BinaryPrimitives.ReadInt64LittleEndian(lengths[(Word * i)..]));
            offset += parts[i].Length;
        }

        try
        {
            return new Parcel<T>(parser.ParseFrom(parts[0].ToMemory().Span), parts[1..]);
        }
        catch (InvalidProtocolBufferException e)
        {
            throw new InvalidDataException("its header cannot be read", e);
        }
    }

    /// <summary>Adds an attachment and returns its number.</summary>
    public static int Attach(this List<Blob> attachments, Blob bytes)
    {
        attachments.Add(bytes);
        return attachments.Count - 1;
    }
}
