using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Where the GC or the mappability of bins comes from.</summary>
/// <param name="IsOn">False if it is not to be used at all.</param>
/// <param name="Track">Null for the input's column, or else the panel's.</param>
internal sealed record CovariateSource(bool IsOn = true, GenomeTrack? Track = null);

/// <summary>What corrects every sample of a run.</summary>
internal sealed record CorrectionSources(CovariateSource Gc, CovariateSource Mappability, Panel? Panel = null)
{
    /// <summary>Whether the user has named a file.</summary>
    public bool IsExplicit => Panel is not null || (Gc.Track ?? Mappability.Track) is not null;

    /// <summary>The sample with the covariates that are to be used, as fractions.</summary>
    /// <exception cref="ProfileException">A track misses most of its bins.</exception>
    public BinValues Annotate(BinValues sample, List<string> warnings) => sample with
    {
        Bins = sample.Bins with
        {
            Gc = Choose("GC", Gc, sample.Bins, sample.Bins.Gc, warnings),
            Mappability = Choose("mappability", Mappability, sample.Bins, sample.Bins.Mappability, warnings),
        },
    };

    private static float[]? Choose(
        string name, CovariateSource source, Bins bins, float[]? column, List<string> warnings)
    {
        if (!source.IsOn || source.Track is not null)
        {
            return source is { IsOn: true, Track: { } track } ? Average(name, track, bins, warnings) : null;
        }

        var highest = 0f;
        foreach (var cell in column ?? [])
        {
            highest = cell > highest ? cell : highest;
        }

        if (highest > 100)
        {
            warnings.Add($"Its column of {name} reaches {highest:G4}, so it is no fraction and is not used.");
        }

        var whole = (float)Fractions.WholeOf(highest);
        return highest is 0 or > 100 ? null : whole == 1 ? column : Array.ConvertAll(column!, cell => cell / whole);
    }

    private static float[] Average(string name, GenomeTrack track, Bins bins, List<string> warnings)
    {
        var means = new float[bins.Count];
        var missed = new List<(string Chromosome, int Bins)>();
        foreach (var stretch in bins.Stretches)
        {
            var range = stretch.Range;
            track.Average(stretch.Chromosome, bins.Starts.AsSpan(range), bins.Ends.AsSpan(range), means.AsSpan(range));
            missed.Add((stretch.Chromosome, means.AsSpan(range).Count(float.NaN)));
        }

        var count = missed.Sum(stretch => stretch.Bins);
        var places = missed.Where(s => s.Bins > 0).OrderByDescending(s => s.Bins).Select(s => s.Chromosome).Take(3);
        var lack = $"The track of {name} misses {count:N0} of its {MessageText.Count(bins.Count, "bin")}, most on "
            + $"{MessageText.List(places)}.";
        if (count * 2 > bins.Count)
        {
            throw new ProfileException($"{lack} Give a track of the same genome build, with the same chromosomes.");
        }

        if (count > 0)
        {
            warnings.Add($"{lack} Those are not corrected by it. Check that it is of the same genome build.");
        }

        return means;
    }
}
