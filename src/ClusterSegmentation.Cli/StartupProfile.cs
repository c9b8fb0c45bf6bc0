using System.Runtime;

namespace ClusterSegmentation.Cli;

/// <summary>
/// Vector and generic code cannot all be precompiled. The installed tool's first run notes what it had to compile, and
/// later ones have that compiled on a spare core before they need it.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private const string Name = "startup.profile";

    private readonly string kept;
    private readonly DirectoryInfo own;

    /// <summary>The runtime rewrites a profile in place, so each process gives it a copy of its own.</summary>
    private StartupProfile(string kept, bool isRecorded)
    {
        this.kept = kept;
        own = Directory.CreateTempSubdirectory("clusterseg-");
        if (isRecorded)
        {
            File.Copy(kept, Recording);
        }

        ProfileOptimization.SetProfileRoot(own.FullName);
        ProfileOptimization.StartProfile(Name);
    }

    private string Recording => Path.Combine(own.FullName, Name);

    /// <summary>
    /// Plays the profile, or returns what records one. It only saves time, so no failure is reported.
    /// </summary>
    public static StartupProfile? Begin()
    {
        var precompiled = new FileInfo(Path.Combine(AppContext.BaseDirectory, "clusterseg.r2r.dll"));
        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        if (!precompiled.Exists || home == "" || Environment.ProcessorCount == 1)
        {
            return null;
        }

        try
        {
            var kept = Path.Combine(home, "clusterseg", Name);
            var isRecorded = File.GetLastWriteTimeUtc(kept) > precompiled.LastWriteTimeUtc;
            var profile = new StartupProfile(kept, isRecorded);
            if (!isRecorded)
            {
                return profile;
            }

            // The runtime has read it by now.
            profile.own.Delete(recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
        }

        return null;
    }

    /// <summary>Keeps what was recorded, once a run has gone through every stage.</summary>
    public void Keep()
    {
        try
        {
            ProfileOptimization.StartProfile(null);
            var whole = Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(kept)!).FullName, own.Name);
            File.Copy(Recording, whole);
            File.Move(whole, kept, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        own.Refresh();
        if (own.Exists)
        {
            own.Delete(recursive: true);
        }
    }
}
