using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>An input's bytes, which may have come from another machine.</summary>
/// <param name="Path">
/// Where the user keeps it. Messages name it, and it may name the sample, but it is never opened.
/// </param>
/// <param name="Bytes">Its content, or an excerpt of it.</param>
internal sealed record InputBytes(string Path, Blob Bytes)
{
    /// <summary>A pipe has no length, so it passes for an empty file and is never opened.</summary>
    /// <exception cref="UserErrorException">There is no such file.</exception>
    public static InputBytes Of(string path) => FileStamp.Read(path).Length is { } length
        ? new InputBytes(path, Blob.OfFile(path, length))
        : throw new UserErrorException($"{path}: no such file. Check the path.");
}
