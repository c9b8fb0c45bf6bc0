using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>The footers of the shards that were used last. Those of a whole cohort would not fit in memory.</summary>
internal sealed class ShardIndexCache
{
    private const int Capacity = 32;

    private readonly OrderedDictionary<InputBytes, Lazy<ShardIndex>> recent = [];

    public ShardIndex Get(InputBytes shard, InputOptions options)
    {
        Lazy<ShardIndex>? index;
        lock (recent)
        {
            if (!recent.Remove(shard, out index) && recent.Count == Capacity)
            {
                recent.RemoveAt(0);
            }

            index ??= new Lazy<ShardIndex>(() => new ShardIndex(shard, options));
            recent.Add(shard, index);
        }

        return index.Value;
    }
}
