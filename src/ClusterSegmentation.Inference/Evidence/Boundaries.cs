using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>The starts of some segments: consecutive boundaries from the first, or those in a list.</summary>
internal readonly unsafe struct Starts(int first, int count, int* scattered = null)
{
    public int Count { get; } = count;

    public int this[int nth]
    {
        get
        {
            Bounds.Index(nth, Count);
            return scattered == null ? first + nth : scattered[nth];
        }
    }
}

/// <summary>The ends of some segments: consecutive boundaries from the first, or those in a list.</summary>
internal readonly unsafe struct Ends(int first, int count, int* scattered = null, double* gathered = null)
{
    /// <summary>The count of listed ends is a multiple of this, whatever the width of the vectors.</summary>
    public const int Step = 8;

    /// <summary>The doubles of <see cref="Gathered"/> that each channel has: four statistics and a list.</summary>
    public const int RoomPerChannel = 5 * Tiling.Stride;

    public int First { get; } = first;

    public int Count { get; } = count;

    public int* Scattered { get; } = scattered;

    /// <summary>For listed ends, a copy of each channel's statistics at them, which vector loads can read.</summary>
    public double* Gathered { get; } = gathered;

    /// <summary>Consecutive ends go on to fill a vector.</summary>
    public int this[int nth]
    {
        get
        {
            Bounds.Index(nth, Scattered == null ? Tiling.RoundUp(Count, Step) : Count);
            return Scattered == null ? First + nth : Scattered[nth];
        }
    }

    /// <summary>The same ends, with one channel's statistics first.</summary>
    public Ends OfChannel(int channel) => new(First, Count, Scattered, Gathered + channel * RoomPerChannel);
}
