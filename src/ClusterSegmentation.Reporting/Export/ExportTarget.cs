using System.Text;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Outputs;
using Microsoft.Win32.SafeHandles;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Sends an export to standard output, or to a file that appears only when it is whole.</summary>
internal static class ExportTarget
{
    private const int BrokenPipe = 32;

    public static void Write(string? path, OutputGuard guard, Action<TabbedWriter> export)
    {
        // Standard output may be a file that the shell opened for appending, which must not be replaced.
        if (path is null or "-" or "/dev/stdout")
        {
            using var output = StandardOutput();
            Write(output, export);
            return;
        }

        if (Problem(path) is { } problem)
        {
            throw new UserErrorException($"--out '{path}' {problem}");
        }

        try
        {
            using var file = new OutputFile(path, guard);
            Write(file.Stream, export);
            file.Publish(durable: false);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write {path}: {e.Message.TrimEnd('.')}.", e);
        }
    }

    private static string? Problem(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            return "is a folder. Name a file.";
        }

        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".gz" or ".bgz" or ".bcf" =>
                "names a compressed file, and exports are plain text. Pipe standard output through bgzip.",
            ".parquet" => "names a Parquet file, and exports are plain text. Choose another name.",
            _ => null,
        };
    }

    private static void Write(Stream stream, Action<TabbedWriter> export)
    {
        try
        {
            using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            export(new TabbedWriter(text));
        }
        catch (IOException e) when (e.HResult == BrokenPipe)
        {
            // The reader, such as `head`, has all that it wants.
        }
    }

    // The console's stream hides a closed pipe, so a long export would run to its end for nobody.
    private static Stream StandardOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }
}
