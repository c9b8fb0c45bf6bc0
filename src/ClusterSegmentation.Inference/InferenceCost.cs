namespace ClusterSegmentation.Inference;

/// <summary>The limits on a profile, and rough estimates of its cost for planning.</summary>
public static class InferenceCost
{
    /// <summary>Below this many points the dense engine takes milliseconds, and it gives bic_m for every K.</summary>
    internal const int DenseBelow = 768;

    /// <summary>The most points times layers, which bounds the memory of the tables.</summary>
    internal const long MostStates = 250_000_000;

    /// <summary>The most places times channels, which bounds the memory of the running sums.</summary>
    internal const long MostChannelPlaces = 50_000_000;

    /// <summary>The most points in a profile.</summary>
    public static int MaxPoints => 2_000_000;

    /// <summary>The time on one AVX2 core for a profile with a typical number of changes.</summary>
    /// <param name="points">The profile's length.</param>
    /// <param name="options">The options that it will be run with.</param>
    public static double Seconds(int points, InferenceOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        double n = points, layers = Layers(points, options);
        var pairs = IsDense(points, options) ? n * n / 2 : n * Math.Min(n / 2, 800);
        return 5e-5 + 1e-9 * (n * (400 + 50 * layers) + pairs * (2.8 + 0.18 * layers));
    }

    /// <summary>The peak memory for such a profile.</summary>
    /// <param name="points">The profile's length.</param>
    /// <param name="options">The options that it will be run with.</param>
    public static long Bytes(int points, InferenceOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var layers = Math.Max(Layers(points, options), options.MaxSegments is null ? 30 : 0);
        return 4_000_000 + (long)points * (200 + 32 * layers);
    }

    internal static bool IsDense(int points, InferenceOptions options) =>
        options.Engine == EngineChoice.Dense || points < DenseBelow;

    internal static int AutomaticCeilingCap(int points) => (int)Math.Min(1000, MostStates / points);

    internal static void Check(int points, InferenceOptions options)
    {
        if (points > MaxPoints)
        {
            throw new ProfileException(
                $"The profile has {points:N0} points, above the limit of {MaxPoints:N0}. {Remedies.Split}");
        }

        if ((long)points * Math.Min(points, options.MaxSegments ?? options.Segments ?? 1) > MostStates)
        {
            throw new ProfileException(
                $"A profile of {points:N0} points can have at most {MostStates / points:N0} segments. "
                + Remedies.FewerSegments);
        }
    }

    /// <summary>Takes the sum over the channels of their points, or of the grid's places if those are more.</summary>
    internal static void CheckChannels(long size)
    {
        if (size > MostChannelPlaces)
        {
            throw new ProfileException(
                $"The profile's channels span {size:N0} points in all, above the limit of {MostChannelPlaces:N0}. "
                + Remedies.Split);
        }
    }

    private static int Layers(int points, InferenceOptions options) =>
        Math.Min(points, options.MaxSegments ?? Math.Max(12, options.Segments ?? 0));
}
