using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference;

/// <summary>A profile as the model will see it: scaled, and clipped by its sample's noise.</summary>
internal sealed class PreparedProfile
{
    private const double DefaultClip = 2.5;

    private readonly ScaledProfile scaled;
    private readonly PointNoise noise;

    public PreparedProfile(ScaledProfile scaled, PointNoise noise, SegmenterSettings settings)
    {
        this.scaled = scaled;
        this.noise = noise;
        var robust = settings.Preset == Preset.CopyNumber;
        var clip = settings.Clip ?? (robust ? DefaultClip : 0);
        Unclipped = scaled.Even(noise.CountScale);
        Even = clip > 0 ? Outliers.Clip(Unclipped, Weights.Span, clip * noise.Sd) : Unclipped;
        Events = robust && settings.Clip is null ? SpareEvents() : [];
        Values = noise.CountScale is { } scale ? WholeCounts(scale) : Even;
        for (var i = 0; i < Values.Length; i++)
        {
            Clipped += Values[i] != scaled.Values[i] ? 1 : 0;
        }

        Level = noise.CountScale is not null ? MeanRate() : robust ? noise.Level : Robust.Median(Values);
    }

    /// <summary>The values after the logarithm, the floor and clipping.</summary>
    public double[] Values { get; }

    public ReadOnlyMemory<double> Weights => scaled.Weights;

    /// <summary>The same values on a scale where the noise does not depend on the level.</summary>
    public double[] Even { get; }

    /// <summary>The even values before clipping.</summary>
    public double[] Unclipped { get; }

    /// <summary>In order, the places of the points that are too far out to be noise, however few they are.</summary>
    public int[] Events { get; }

    public bool AreCounts => noise.CountScale is not null;

    public bool IsLog2 => scaled.Scale == "log2";

    public int Clipped { get; }

    /// <summary>The median, or for counts the mean rate.</summary>
    public double Level { get; }

    /// <summary>The noise of a point of typical weight on the scale of the levels.</summary>
    public double NoiseSd => noise.SdAt(Level);

    public double TypicalWeight => noise.TypicalWeight;

    /// <summary>The negative binomial's φ; infinite for every other model.</summary>
    public double Dispersion => noise.Dispersion ?? double.PositiveInfinity;

    private int[] SpareEvents()
    {
        List<int> events = [.. scaled.Empty];
        for (var i = 0; i < Even.Length; i++)
        {
            if (Even[i] != Unclipped[i])
            {
                var height = noise.Deviation(Unclipped, i, scaled.WeightAt(i));
                if (height > noise.Amplified || (noise.CountScale is not null && scaled.Values[i] == 0))
                {
                    events.Add(i);
                }
            }
        }

        events.ForEach(place => Even[place] = Unclipped[place]);
        return [.. events.Distinct().Order()];
    }

    private double[] WholeCounts(CountScale scale)
    {
        var counts = scaled.Values.ToArray();
        for (var i = 0; i < counts.Length; i++)
        {
            if (Even[i] != Unclipped[i])
            {
                var count = Math.Max(0, scaled.WeightAt(i) * scale.Back(Even[i]));
                counts[i] = Even[i] < Unclipped[i]
                    ? Math.Min(counts[i], Math.Ceiling(count))
                    : Math.Max(counts[i], Math.Floor(count));
            }
        }

        return counts;
    }

    private double MeanRate() =>
        Math.Max(Values.Sum(), 0.5) / Enumerable.Range(0, Values.Length).Sum(scaled.WeightAt);
}
