using System.Globalization;
using System.Text.Json;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Settings;

/// <summary>Gives an option's text by its name without the dashes, or null if it is not set.</summary>
internal delegate string? OptionSource(string name);

/// <summary>Reads and writes options' values as users spell them.</summary>
internal static class OptionText
{
    public static string Spell<T>(T value) where T : struct, Enum =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string? Spell(double? value) => value?.ToString("R", CultureInfo.InvariantCulture);

    public static string Choices<T>() where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(Spell));

    /// <summary>One of an enum's names. Its first is the default.</summary>
    public static T Choice<T>(this OptionSource source, string name) where T : struct, Enum =>
        source(name) is not { } text ? default
        : Enum.GetValues<T>()
            .Where(value => Spell(value).Equals(text.Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
            .ToArray() is [var chosen] ? chosen
        : throw Wrong(name, text, $"one of {Choices<T>()}");

    /// <summary>A number, or null if the option is unset or is the word that stands for the default.</summary>
    public static double? Number(this OptionSource source, string name, string? defaultWord = null) =>
        source(name) is not { } text || text == defaultWord
            ? null
            : ParseNumber(text) ?? throw Wrong(name, text, "a number with a decimal point, such as 0.5");

    public static int? Whole(this OptionSource source, string name, string? defaultWord = null) =>
        source(name) is not { } text || text == defaultWord ? null
        : int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) ? value
        : throw Wrong(name, text, defaultWord is null ? "a whole number" : $"a whole number or {defaultWord}");

    public static bool Switch(this OptionSource source, string name) => source(name)?.ToLowerInvariant() switch
    {
        null or "false" or "off" or "no" or "0" => false,
        "true" or "on" or "yes" or "1" => true,
        var text => throw Wrong(name, text, "true or false"),
    };

    public static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    public static UserErrorException Wrong(string name, string text, string expected) =>
        new($"--{name} cannot be '{text}'. Give {expected}.");
}
