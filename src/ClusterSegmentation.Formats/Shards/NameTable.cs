using System.Text;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Numbers names in order of first appearance, without making a string for each row.</summary>
internal sealed class NameTable
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);
    private readonly List<string> names = [];
    private readonly List<byte[]> encoded = [];
    private int last = -1;

    public int Count => names.Count;

    public string this[int number] => names[number];

    public bool Contains(ReadOnlySpan<char> name) => numbers.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(name);

    public int NumberOf(ReadOnlySpan<char> name)
    {
        // Rows nearly always repeat the name above them.
        if (last >= 0 && name.SequenceEqual(names[last]))
        {
            return last;
        }

        if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out last))
        {
            last = names.Count;
            names.Add(name.ToString());
            encoded.Add(Encoding.UTF8.GetBytes(names[last]));
            numbers.Add(names[last], last);
        }

        return last;
    }

    public int NumberOf(ReadOnlySpan<byte> utf8) => last >= 0 && utf8.SequenceEqual(encoded[last]) ? last : Decode(utf8);

    private int Decode(ReadOnlySpan<byte> utf8)
    {
        var text = utf8.Length <= 128 ? stackalloc char[128] : new char[utf8.Length];
        return NumberOf(text[..Utf8.GetChars(utf8, text)]);
    }
}
