using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterSegmentation.Reporting.Site;

/// <summary>
/// Writes data as calls to the page, since a page opened from disk may load scripts but may not fetch files.
/// The serializer escapes everything but plain ASCII, so names cannot become code or markup.
/// </summary>
internal static class DataScript
{
    // Infinities become strings, which JavaScript's Number() reads back.
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static void Append(string path, string function, params object?[] arguments)
    {
        using var file = new FileStream(path, FileMode.Append);
        file.Write(Encoding.ASCII.GetBytes($"Store.{function}(..."));
        JsonSerializer.Serialize(file, arguments, Options);
        file.Write(");\n"u8);
    }

    /// <summary>Keeps the files small. A missing value becomes null.</summary>
    public static double? Round(double? value, int digits = 6) =>
        value is { } number and not double.NaN ? double.Parse(number.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : null;
}
