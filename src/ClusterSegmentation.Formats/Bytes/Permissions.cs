namespace ClusterSegmentation.Formats.Bytes;

/// <summary>Unix file modes. On Windows, files inherit their directory's access rules and modes are ignored.</summary>
internal static class Permissions
{
    /// <summary>0600.</summary>
    public const UnixFileMode PrivateFile = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>0700.</summary>
    public const UnixFileMode PrivateDirectory = PrivateFile | UnixFileMode.UserExecute;

    /// <summary>Returns null if there is no file or directory at <paramref name="path"/>.</summary>
    public static UnixFileMode? GetMode(string path) =>
        new FileInfo(path).UnixFileMode is >= 0 and var mode ? mode : null;

    /// <summary>Options for an unbuffered stream. A file that it creates has <paramref name="mode"/> at most.</summary>
    public static FileStreamOptions CreateWriteOptions(FileMode fileMode, UnixFileMode? mode)
    {
        var options = new FileStreamOptions { Mode = fileMode, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = mode;
        }

        return options;
    }

    /// <summary>Creates a directory, or restricts an existing one, so that only its owner can enter it.</summary>
    public static void CreatePrivateDirectory(string path)
    {
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, PrivateDirectory);
        TrySetMode(path, PrivateDirectory);
    }

    /// <summary>Does nothing if <paramref name="mode"/> is null or the file system denies the change.</summary>
    public static void TrySetMode(string path, UnixFileMode? mode)
    {
        try
        {
            if (mode is not null && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, mode.Value);
            }
        }
        catch (Exception e) when (e is UnauthorizedAccessException or IOException)
        {
            // FAT and SMB mounts have fixed modes, and only its owner may change a file's mode.
        }
    }
}
