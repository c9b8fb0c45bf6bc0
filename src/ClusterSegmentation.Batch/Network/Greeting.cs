using System.Text;

namespace ClusterSegmentation.Batch.Network;

/// <summary>
/// The two lines that open a connection, inside TLS where there is any. The caller sends <c>clusterseg NODE</c> or <c>health</c>,
/// and the answer is <c>ok</c> or <c>refused REASON</c>. Every release keeps this form, so that any two can say why they do not match.
/// </summary>
internal static class Greeting
{
    public const string Join = "clusterseg ";
    public const string Health = "health";
    public const string Accepted = "ok";
    public const string Refused = "refused ";

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private const int LongestLine = 256;

    public static async Task WriteAsync(Stream stream, string line, CancellationToken cancel)
    {
        await stream.WriteAsync(Encoding.UTF8.GetBytes(line + "\n"), cancel);
        await stream.FlushAsync(cancel);
    }

    /// <summary>Reads no byte past the line's end. A line that is too long is cut.</summary>
    public static async Task<string> ReadAsync(Stream stream, CancellationToken cancel)
    {
        var (line, length) = (new byte[LongestLine], 0);
        for (; length < line.Length; length++)
        {
            await stream.ReadExactlyAsync(line.AsMemory(length, 1), cancel);
            if (line[length] == '\n')
            {
                break;
            }
        }

        return Encoding.UTF8.GetString(line, 0, length).TrimEnd('\r');
    }
}
