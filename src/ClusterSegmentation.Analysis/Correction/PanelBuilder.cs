using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>What became of a normal.</summary>
internal sealed record NormalOutcome(string Name)
{
    public Sex Sex { get; init; }

    /// <summary>The noise that it shares with no other normal. Null if it could not be compared.</summary>
    public double? NoiseSd { get; init; }

    /// <summary>Why it is not in the panel, or null.</summary>
    public string? LeftOut { get; init; }
}

/// <summary>
/// Builds a panel from normals that come one at a time, in memory that does not grow with their number.
/// </summary>
internal sealed class PanelBuilder : IDisposable
{
    public const int MostNormals = 2_000;

    /// <summary>A depth of 0 counts as this log2, so that it can enter a median.</summary>
    private const double Empty = -10;

    private readonly Bins bins;
    private readonly CorrectionSources sources;
    private readonly ParallelOptions threads;
    private readonly NormalMatrix matrix;
    private readonly NormalOutcome[] outcomes;

    /// <param name="model">The normal whose bins, classes and covariates the panel takes.</param>
    /// <param name="names">All the normals, that one included.</param>
    /// <param name="sources">Where the covariates come from.</param>
    /// <param name="scratchFolder">Has room for 4 bytes a bin of every normal.</param>
    /// <param name="threads">How many to use, and what stops them.</param>
    /// <exception cref="ProfileException">The model cannot be used.</exception>
    public PanelBuilder(
        IReadOnlyList<ProfileRecord> model,
        IReadOnlyList<string> names,
        CorrectionSources sources,
        string scratchFolder,
        ParallelOptions threads)
    {
        this.sources = sources;
        this.threads = threads;
        bins = sources.Annotate(Load(model), Warnings).Bins;
        matrix = new NormalMatrix(scratchFolder, bins.Count);
        outcomes = [.. names.Select(name => new NormalOutcome(name) { LeftOut = "It was not read." })];
    }

    public List<string> Warnings { get; } = [];

    public IReadOnlyList<NormalOutcome> Normals => outcomes;

    private List<int> Kept => [.. Enumerable.Range(0, outcomes.Length).Where(i => outcomes[i].LeftOut is null)];

    /// <summary>Stores a normal's depths as those of two copies everywhere. Any thread may call it.</summary>
    public void Add(int number, IReadOnlyList<ProfileRecord> profiles, Sex given)
    {
        try
        {
            var normal = Load(profiles);
            var logs = new double[bins.Count];
            Array.Fill(logs, double.NaN);
            var rows = BinMatch.Require(normal.Bins, bins, "the other normals");
            for (var bin = 0; bin < rows.Length; bin++)
            {
                if (rows[bin] >= 0)
                {
                    logs[rows[bin]] = normal.Logs[bin];
                }
            }

            var depths = new BinValues(bins, logs, normal.Kind);
            Flattening.ToDepths(depths);
            var sex = given == Sex.Unknown ? SexOf(depths) : given;
            SexChromosomes.Level(depths, sex);
            foreach (ref var log in logs.AsSpan())
            {
                log = Math.Max(log, Empty);
            }

            matrix.Write(number, logs);
            outcomes[number] = outcomes[number] with { Sex = sex, LeftOut = null };
        }
        catch (ProfileException e)
        {
            outcomes[number] = outcomes[number] with { LeftOut = e.Message };
        }
    }

    /// <summary>Null if no normal is usable.</summary>
    public Panel? Build()
    {
        if (Kept.Count == 0)
        {
            return null;
        }

        var medians = new float[bins.Count];
        matrix.ForEachBin(Kept, threads, (bin, logs) => medians[bin] = Usable(PanelStatistics.Median(logs)));
        var profiles = new NormalProfile?[outcomes.Length];
        Parallel.ForEach(Kept, threads, number => profiles[number] = StoreResiduals(number, medians));
        Judge(profiles);
        double[] noise = [.. Kept.Select(number => outcomes[number].NoiseSd!.Value)];
        return Kept.Count == 0 ? null : new PanelStatistics(matrix, Kept, noise, bins, threads).Summarise(medians);
    }

    public void Dispose() => matrix.Dispose();

    private static float Usable(double usual) => usual >= Panel.LeastDepth ? (float)usual : float.NaN;

    private static BinValues Load(IReadOnlyList<ProfileRecord> profiles)
    {
        var usable = BinValues.Usable(profiles);
        var unusable = profiles.Where(profile => profile.PointCount > 0).Except(usable).FirstOrDefault();
        return usable.Count > 0 && unusable is null ? BinValues.Of(usable) : throw new ProfileException(
            unusable?.Error ?? (unusable is null
                ? "It has no values."
                : $"Chromosome {MessageText.Quote(unusable.Key.Chromosome)} has a negative depth or weight."));
    }

    /// <summary>X is poor in GC, so a strong bias could pass for a copy more or less.</summary>
    private Sex SexOf(BinValues depths)
    {
        if (!bins.On(ChromosomeKind.X).Any() && !bins.On(ChromosomeKind.Y).Any())
        {
            return Sex.Unknown;
        }

        var copy = depths with { Logs = [.. depths.Logs] };
        if (bins.Gc is not null)
        {
            new BiasFit(copy, isDepth: true, null, null, threads.CancellationToken).Apply();
        }

        return SexChromosomes.Of(copy).Infer(isNormal: true);
    }

    /// <summary>Replaces a normal's depths by what its own bias and the usual depth leave of them.</summary>
    private NormalProfile? StoreResiduals(int number, float[] medians)
    {
        var stored = matrix.Read(number, 0, bins.Count);
        var logs = new double[bins.Count];
        for (var bin = 0; bin < logs.Length; bin++)
        {
            logs[bin] = stored[bin] - medians[bin];
        }

        try
        {
            var residuals = new BinValues(bins, logs, ValueKind.Log2);
            double Roughness(int bin, double bias) => double.Exp2(-bias - medians[bin]) / bins.Width(bin);
            var fit = new BiasFit(residuals, isDepth: true, null, Roughness, threads.CancellationToken);
            fit.Apply();
            residuals.Shift(bins.Stretches, -fit.Baseline());
            matrix.Write(number, logs);
            return NormalProfile.Of(residuals);
        }
        catch (ProfileException e)
        {
            outcomes[number] = outcomes[number] with { LeftOut = e.Message };
            return null;
        }
    }

    private void Judge(NormalProfile?[] profiles)
    {
        var kept = Kept;
        if (kept.Count == 0)
        {
            return;
        }

        var isJudged = kept.Count >= NormalScreen.Fewest;
        if (!isJudged)
        {
            Warnings.Add($"With under {NormalScreen.Fewest} normals, none can be found to be aneuploid or an outlier.");
        }

        var screen = new NormalScreen([.. profiles.OfType<NormalProfile>()]);
        foreach (var (place, number) in kept.Index())
        {
            outcomes[number] = outcomes[number] with
            {
                NoiseSd = screen.Noise[place],
                LeftOut = isJudged ? screen.Objection(place) : null,
            };
        }
    }
}
