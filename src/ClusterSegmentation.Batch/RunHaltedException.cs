using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch;

/// <summary>The run's surroundings failed it. The message has the remedy, and the run can be resumed.</summary>
internal sealed class RunHaltedException(string message, Exception? inner = null) : IOException(message, inner)
{
    public static void ThrowIfChanged(FileStamp input)
    {
        if (input.HasChanged)
        {
            throw new RunHaltedException(
                $"{input.Path} changed or went missing during the run. "
                + "Once it is in place, run the same command to go on.");
        }
    }
}
