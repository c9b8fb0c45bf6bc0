using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Workers;

/// <summary>The panel and the tracks of the latest run, decoded once for all the threads of a process.</summary>
internal sealed class SharedFileCache
{
    private readonly Lock gate = new();
    private (string Key, CorrectionSources? Sources, string? Error)? held;

    /// <exception cref="UserErrorException">A file is damaged. This is cached too, as it is sent only once.</exception>
    public CorrectionSources Get(string key, Func<CorrectionSources> open)
    {
        lock (gate)
        {
            if (held?.Key != key)
            {
                held = null;
                try
                {
                    held = (key, open(), null);
                }
                catch (UserErrorException e)
                {
                    held = (key, null, e.Message);
                }
            }

            return held.Value.Sources ?? throw new UserErrorException(held.Value.Error!);
        }
    }
}
