using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>A node of the binary tree over the leaves of starts. Its halves are made when first asked for.</summary>
internal sealed class Box(Stretch span)
{
    private Box? left;
    private Box? right;

    public Stretch Span => span;

    public bool IsLeaf => span.Length == Tiling.Leaf;

    public Box Left => left ??= new Box(span with { To = Middle });

    public Box Right => right ??= new Box(span with { From = Middle });

    /// <summary>The starts that the equivalent sources and the saving are for. Pruning shortens them.</summary>
    public Stretch Held { get; private set; }

    /// <summary>How many of those are live.</summary>
    public int HeldCount { get; private set; }

    /// <summary>The box owns them, and frees those that it replaces.</summary>
    public EquivalentSources? Equivalents
    {
        get;
        set
        {
            field?.Release();
            field = value;
        }
    }

    /// <summary>The rows that new equivalent sources would have saved so far.</summary>
    public int Saving { get; set; }

    /// <summary>After a failed compression, how far away the ends must be for the next try.</summary>
    public int RetryDistance { get; set; }

    private int Middle => span.From + span.Length / 2;

    public void Hold(Stretch starts, int count)
    {
        if (starts != Held)
        {
            Held = starts;
            HeldCount = count;
            Equivalents = null;
            Saving = 0;
        }
    }

    /// <summary>
    /// Whether the equivalent sources are for just the live ones of these starts, of which there are this many.
    /// </summary>
    public bool Serves(Stretch starts, int count) =>
        Equivalents is not null && count == HeldCount && starts.From <= Held.From && starts.To >= Held.To;

    /// <summary>Frees the boxes that lie wholly before a start.</summary>
    public void Forget(int start)
    {
        if (start >= Middle)
        {
            left?.Free();
            left = null;
        }

        (start >= Middle ? right : left)?.Forget(start);
    }

    private void Free()
    {
        Equivalents = null;
        left?.Free();
        right?.Free();
    }
}
