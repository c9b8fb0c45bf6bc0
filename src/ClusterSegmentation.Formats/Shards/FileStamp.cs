namespace ClusterSegmentation.Formats.Shards;

/// <summary>A file's length and modification time, which show a change without another read of its content.</summary>
/// <param name="Path">The file. Symbolic links are followed.</param>
/// <param name="Length">Null if the file does not exist.</param>
/// <param name="LastWriteTime">In UTC.</param>
internal sealed record FileStamp(string Path, long? Length, DateTime LastWriteTime)
{
    public bool HasChanged => this != Read(Path);

    public static FileStamp Read(string path)
    {
        var file = new FileInfo(InputFiles.RealPath(path));
        return file.Exists ? new(path, file.Length, file.LastWriteTimeUtc) : new(path, null, default);
    }
}
