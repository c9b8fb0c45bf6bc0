namespace ClusterSegmentation.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int Usage = 2;
    public const int SomeFailed = 3;

    public static int Interrupted(int signal) => 128 + signal;
}
