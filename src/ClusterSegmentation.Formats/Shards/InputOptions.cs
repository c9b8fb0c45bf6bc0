using System.Text;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>How a file counts bases.</summary>
internal enum CoordinateBase
{
    /// <summary>From 1, with the end included.</summary>
    OneBased,

    /// <summary>From 0, with the end left out.</summary>
    ZeroBased,
}

/// <summary>The user's word on what detection cannot settle. Whatever is null is detected.</summary>
internal sealed record InputOptions
{
    public ColumnChoices Columns { get; init; } = ColumnChoices.None;

    public CoordinateBase? Coordinates { get; init; }

    public Encoding? Encoding { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>Whether CNVkit's target and antitarget files form one sample, as they do for a panel.</summary>
    public bool JoinsTargets { get; init; }

    /// <summary>Whether the file is one of <c>--alleles</c>, which gives no points.</summary>
    public bool IsAllelesOnly { get; init; }

    /// <summary>Equal for options that read files alike, and empty for the defaults. It is stored with runs.</summary>
    public string Fingerprint => string.Join(' ', new[]
    {
        Columns.IsEmpty ? null : $"--columns {Columns}",
        Coordinates switch { CoordinateBase.ZeroBased => "--coordinates zero-based", CoordinateBase.OneBased => "--coordinates one-based", _ => null },
        Encoding is null ? null : $"--encoding {Encoding.WebName}",
        DecimalMark switch { ',' => "--decimal comma", '.' => "--decimal point", _ => null },
        JoinsTargets ? "--reference" : null,
        IsAllelesOnly ? "--alleles" : null,
    }.OfType<string>());

    public static InputOptions Parse(string? columns, string? coordinates, string? encoding = null, string? decimalMark = null) => new()
    {
        Columns = ColumnChoices.Parse(columns),
        Coordinates = coordinates?.ToLowerInvariant() switch
        {
            null or "" or "auto" => null,
            "zero-based" => CoordinateBase.ZeroBased,
            "one-based" => CoordinateBase.OneBased,
            _ => throw new UserErrorException($"--coordinates must be zero-based or one-based, not '{coordinates}'."),
        },
        Encoding = encoding is null or "" or "auto" ? null : FindEncoding(encoding),
        DecimalMark = decimalMark?.ToLowerInvariant() switch
        {
            null or "" or "auto" => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            _ => throw new UserErrorException($"--decimal must be point or comma, not '{decimalMark}'."),
        },
    };

    private static Encoding FindEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            // The default fallback of some encodings is '?', which would pass for the user's own text.
            var unreadable = new DecoderReplacementFallback("\uFFFD");
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page)
                ? Encoding.GetEncoding(page, EncoderFallback.ReplacementFallback, unreadable)
                : Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, unreadable);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new UserErrorException($"--encoding '{name}' is not known. Use a name such as windows-1252, macintosh, shift_jis or utf-16.", e);
        }
    }
}
