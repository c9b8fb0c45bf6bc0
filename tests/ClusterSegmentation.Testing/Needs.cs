using Xunit;

namespace ClusterSegmentation.Testing;

/// <summary>Skips a [SkippableFact] that lacks something outside the SDK. In CI the lack is a failure.</summary>
public static class Needs
{
    public static void That(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") is null, $"CI must provide {what}.");
        Skip.IfNot(present, $"Needs {what}.");
    }

    public static string Shared(params string[] parts)
    {
        var path = Repository.Shared(parts);
        That(Path.Exists(path), path);
        return path;
    }

    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        That(path is not null, $"{name} on the PATH");
        return path!;
    }
}
