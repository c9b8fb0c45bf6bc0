namespace ClusterSegmentation.Formats.Bytes;

/// <summary>Parquet.Net has only asynchronous methods. On our streams they finish before they return.</summary>
internal static class Synchronous
{
    public static void Finish(this Task task) => task.GetAwaiter().GetResult();

    public static void Finish(this ValueTask task) => task.AsTask().Finish();

    public static T Finish<T>(this Task<T> task) => task.GetAwaiter().GetResult();
}
