namespace ClusterSegmentation.Cli.Running;

/// <summary>Times, sizes and rates as people read them.</summary>
internal static class Amounts
{
    public static string Time(double seconds) => (long)Math.Round(seconds) switch
    {
        < 10 => $"{seconds:0.0} s",
        < 60 and var s => $"{s} s",
        < 3600 and var s => $"{s / 60} min {s % 60} s",
        < 86_400 and var s => $"{s / 3600} h {s / 60 % 60} min",
        var s => $"{s / 86_400:N0} d {s / 3600 % 24} h",
    };

    public static string Size(long bytes) => bytes < 1e9 ? $"{Math.Ceiling(bytes / 1e6):N0} MB" : $"{bytes / 1e9:N1} GB";

    public static string Rate(double perSecond) => perSecond < 100 ? $"{perSecond:0.##}" : $"{perSecond:N0}";

    /// <summary>A path as it can be pasted into a shell.</summary>
    public static string Quoted(string path) => path.All(c => char.IsLetterOrDigit(c) || "/._-+:\\".Contains(c)) ? path : $"'{path.Replace("'", "'\\''")}'";
}
