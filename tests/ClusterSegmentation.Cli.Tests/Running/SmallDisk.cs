namespace ClusterSegmentation.Cli.Tests.Running;

/// <summary>A file system in memory that a test can fill.</summary>
internal sealed class SmallDisk : IAsyncDisposable
{
    private readonly string folder;

    private SmallDisk(string folder) => this.folder = folder;

    private string Ballast => Path.Combine(folder, ".ballast");

    public static async Task<SmallDisk> MountAsync(string folder)
    {
        Directory.CreateDirectory(folder);
        var mounted = OperatingSystem.IsLinux()
            && (await Processes.RunAsync("mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder)).ExitCode == 0;
        Needs.That(mounted, "the right to mount a small file system");
        return new SmallDisk(folder);
    }

    /// <summary>Takes up all the space that is free, but for this much.</summary>
    public void Fill(int kilobytesLeft = 0)
    {
        using var file = new FileStream(Ballast, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        var block = new byte[1 << 16];
        Assert.Throws<IOException>(() => Enumerable.Range(0, 2048).ToList().ForEach(_ => file.Write(block)));
        file.SetLength(file.Length - (1024L * kilobytesLeft));
    }

    public void Free() => File.Delete(Ballast);

    public async ValueTask DisposeAsync() => await Processes.RunAsync("umount", "--lazy", folder);
}
