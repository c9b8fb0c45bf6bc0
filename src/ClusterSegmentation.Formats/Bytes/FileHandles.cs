using Microsoft.Win32.SafeHandles;

namespace ClusterSegmentation.Formats.Bytes;

internal static class FileHandles
{
    /// <summary>Fills the buffer, which one read need not do.</summary>
    public static void ReadExactly(this SafeFileHandle file, Span<byte> buffer, long offset)
    {
        for (var done = 0; done < buffer.Length;)
        {
            var read = RandomAccess.Read(file, buffer[done..], offset + done);
            done += read > 0 ? read : throw new EndOfStreamException("A file was cut short while it was being read.");
        }
    }
}
