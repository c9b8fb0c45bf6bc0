using System.Text.Json.Serialization;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>Impure tumours on a human-sized genome, with changes of their own and recurrent ones that many of them share.</summary>
internal sealed record CopyNumberDesign : ISimulationDesign
{
    private const double OutlierScale = 4;
    private const int MostCopies = 12;
    private const int X = 22;

    /// <summary>For each gain or loss of a patient: a biopsy's private events, and the copy-neutral ones.</summary>
    private const double PrivateShare = 1.0 / 3;
    private const double CopyNeutralShare = 0.25;

    /// <summary>GRCh38 lengths in whole megabases, for 1 to 22, X and Y.</summary>
    private static readonly int[] Megabases = [248, 242, 198, 190, 181, 170, 159, 145, 138, 133, 135, 133, 114, 107, 101, 90, 83, 80, 58, 64, 46, 50, 156, 57];

    public string Name => Changes == 0 ? "flat" : "copy-number";

    public bool Counts => Depth is not null;

    /// <summary>How many tumours there are, each from a patient of its own.</summary>
    public int Samples { get; init; } = 10;

    /// <summary>Points in each sample, shared among the chromosomes by length.</summary>
    public int Points { get; init; } = 30_000;

    public int Chromosomes { get; init; } = 22;

    /// <summary>The mean number of a sample's own gains and losses on a chromosome. 0 leaves out the recurrent ones too.</summary>
    public double Changes { get; init; } = 0.6;

    /// <summary>The typical standard deviation of a log2 ratio. Samples vary by a quarter around it.</summary>
    public double Noise { get; init; } = 0.15;

    /// <summary>The share of points whose noise is four times larger.</summary>
    public double Outliers { get; init; } = 0.005;

    /// <summary>The mean count of a diploid point, or null for log2 ratios.</summary>
    public double? Depth { get; init; }

    /// <summary>The typical loss of depth, in log2, at ten percentage points from a sample's best GC.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double GcBias { get; init; }

    /// <summary>How many normals there are. Each of the first is matched to the tumour of its number.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Normals { get; init; }

    /// <summary>How many samples each tumour gives, or null for one sample and no patients in the sheet.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int? Biopsies { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public AlleleDesign? Alleles { get; init; }

    IReadOnlyList<ColumnRole> ISimulationDesign.Extras =>
        [.. IsRaw ? [ColumnRole.Gc] : Array.Empty<ColumnRole>(), .. Alleles is null ? [] : AlleleDesign.Columns];

    /// <summary>Whether the counts are biased, and the samples have a sex.</summary>
    private bool IsRaw => GcBias > 0 || Normals > 0;

    public void Validate()
    {
        Limits.Check("--samples", Samples, 1, Limits.Samples);
        Limits.Check("--chromosomes", Chromosomes, 1, Megabases.Length);
        Limits.Check("--points", Points, Chromosomes, Limits.Points);
        Limits.Check("--changes", Changes, 0, 1000);
        Limits.Check("--noise", Noise, 0, 2);
        Limits.Check("--outliers", Outliers, 0, 1);
        Limits.Check("--depth", Depth ?? 1, 0.01, Limits.Count);
        Limits.Check("--gc-bias", GcBias, 0, 3);
        Limits.Check("--normals", Normals, 0, Limits.Samples);
        Limits.Check("--biopsies", Biopsies ?? 1, 1, Math.Min(Limits.Biopsies, Limits.Samples / Samples));
        Alleles?.Validate();
        if (IsRaw && !Counts)
        {
            throw new UserErrorException(
                "--gc-bias and --normals are for read counts. Add --depth, such as --depth 200.");
        }
    }

    public IEnumerable<SimulatedProfile> Draw(int seed)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var sizes = SharePoints();
        var spacing = Megabases.Take(Chromosomes).Sum() * 1_000_000L / Points;

        // Every third chromosome carries a recurrent event, in 30% to 70% of the samples.
        var recurrent = sizes.Select((n, c) => (Event: CopyEvent.Draw(random, n, whole: false), Share: Changes > 0 && c % 3 == 0 ? Between(random, 0.3, 0.7) : 0)).ToArray();
        var assay = IsRaw ? new Assay(random, sizes, GcBias, isCaptured: Normals > 0) : null;
        var alleleRandom = AlleleDesign.StreamOf(seed, patient: 0, chromosome: 0);
        var shared = new List<CopyEvent>[Chromosomes];
        foreach (var (isNormal, number, biopsy) in SampleOrder())
        {
            var sheet = SheetOf(number, biopsy);
            var purity = Between(random, 0.55, 0.95);
            var noise = Noise * Between(random, 0.75, 1.25);
            var bias = assay?.DrawBias(random);
            for (var c = 0; c < Chromosomes; c++)
            {
                var chromosome = c;
                if (biopsy == 1)
                {
                    shared[c] = isNormal ? [] : DrawEvents(random, alleleRandom, sizes[c], Changes, recurrent[c]);
                }

                var events = Biopsies > 1 && !isNormal
                    ? [.. shared[c], .. DrawEvents(random, alleleRandom, sizes[c], PrivateShare * Changes)]
                    : shared[c];
                var normalCopies = NormalCopies(c, sheet?.Sex);
                var truth = Segments(events, sizes[c], purity, normalCopies);
                var values = Observe(random, truth, noise, bin => bias?.Invoke(chromosome, bin) ?? 1);
                var reads = Alleles?.Draw(
                    AlleleDesign.StreamOf(seed, number, c), alleleRandom, truth, purity, normalCopies);
                double[][] gc = assay is null ? [] : [assay.GcOf(c)];
                var name = c switch { X => "chrX", X + 1 => "chrY", _ => $"chr{c + 1}" };
                var sample = isNormal ? NameOf("normal", number) : TumourName(number, biopsy);
                yield return new SimulatedProfile(sample, name, spacing, values, truth)
                {
                    IsNormal = isNormal,
                    Extras = reads is null ? gc : [.. gc, .. isNormal ? AlleleDesign.OfNormal(reads) : reads],
                    Sheet = sheet,
                    Purity = purity,
                };
            }
        }
    }

    private static int NormalCopies(int chromosome, Sex? sex) => (chromosome - X, sex) switch
    {
        ( >= 0, Sex.Male) => 1,
        (1, Sex.Female) => 0,
        _ => 2,
    };

    private static double Between(Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Each patient's biopsies, and then the normals. A number is a patient's.</summary>
    private IEnumerable<(bool IsNormal, int Number, int Biopsy)> SampleOrder() => Enumerable.Range(1, Samples)
        .SelectMany(number => Enumerable.Range(1, Biopsies ?? 1).Select(biopsy => (false, number, biopsy)))
        .Concat(Enumerable.Range(1, Normals).Select(number => (true, number, 1)));

    private string NameOf(string kind, int number) => kind + $"{number}".PadLeft(Math.Max(2, $"{Samples}".Length), '0');

    private string TumourName(int number, int biopsy) =>
        NameOf("tumour", number) + (Biopsies is null ? "" : $"_{biopsy}");

    private SheetRow? SheetOf(int number, int biopsy) => !IsRaw && Biopsies is null
        ? null
        : new SheetRow(TumourName(number, biopsy))
        {
            Patient = Biopsies is null ? null : NameOf("patient", number),
            Normal = number <= Normals ? NameOf("normal", number) : null,
            Sex = !IsRaw || Chromosomes <= X ? Sex.Unknown : number % 2 == 1 ? Sex.Female : Sex.Male,
        };

    private List<CopyEvent> DrawEvents(
        Random random, Random alleleRandom, int points, double mean, (CopyEvent Event, double Share) recurrent =
            default)
    {
        var own = mean > 0 ? Poisson.Sample(random, mean) : 0;
        List<CopyEvent> events = [.. Enumerable.Range(0, own).Select(_ => CopyEvent.Draw(random, points, whole: true))];
        if (random.NextDouble() < recurrent.Share)
        {
            events.Add(recurrent.Event);
        }

        if (Alleles is not null)
        {
            events = events.ConvertAll(e => e with { IsOnSecond = alleleRandom.NextBoolean() });
            if (alleleRandom.NextDouble() < Math.Min(0.5, CopyNeutralShare * mean))
            {
                events.Add(CopyEvent.DrawCopyNeutral(alleleRandom, points));
            }
        }

        return events;
    }

    // One point each, then the rest by rounding the running total, so that the sum is exact.
    private int[] SharePoints()
    {
        long genome = Megabases.Take(Chromosomes).Sum();
        long UpTo(int c) => (long)(Points - Chromosomes) * Megabases.Take(c).Sum() / genome;
        return [.. Enumerable.Range(0, Chromosomes).Select(c => 1 + (int)(UpTo(c + 1) - UpTo(c)))];
    }

    private List<TrueSegment> Segments(List<CopyEvent> events, int points, double purity, int normalCopies)
    {
        var segments = new List<TrueSegment>();
        int[] cuts = [.. events.SelectMany(e => new[] { e.From, e.To }).Append(0).Append(points).Distinct().Order()];
        foreach (var (from, to) in cuts.Zip(cuts.Skip(1)))
        {
            var here = events.FindAll(e => e.From <= from && from < e.To);
            var copies = normalCopies == 0 ? 0 : Math.Clamp(normalCopies + here.Sum(e => e.Copies), 0, MostCopies);
            int? minor = Alleles is null ? null : normalCopies < 2 ? 0 : CopyEvent.MinorCopies(here, copies);
            if (segments is [.., var last] && (last.CopyNumber, last.MinorCopyNumber) == (copies, minor))
            {
                segments[^1] = last with { LastIndex = to };
                continue;
            }

            var ratio = (normalCopies / 2.0) + (purity * ((copies - normalCopies) / 2.0));
            segments.Add(new TrueSegment(from + 1, to, Depth * ratio ?? Math.Log2(ratio), copies)
            {
                MinorCopyNumber = minor,

                // Each normal cell adds one copy of either allele.
                MinorFraction = normalCopies < 2 ? null : ((purity * minor) + 1 - purity) / (2 * ratio),
            });
        }

        return segments;
    }

    private double[] Observe(Random random, List<TrueSegment> truth, double noise, Func<int, double> bias)
    {
        var values = new double[truth[^1].LastIndex];
        foreach (var segment in truth)
        {
            for (var i = segment.FirstIndex - 1; i < segment.LastIndex; i++)
            {
                var sd = random.NextDouble() < Outliers ? OutlierScale * noise : noise;
                values[i] = Counts
                    ? Count(random, segment.Mean * bias(i), sd)
                    : Math.Round(segment.Mean + Normal.Sample(random, 0, sd), 4);
            }
        }

        return values;
    }

    // A Poisson count whose rate is Gamma with a spread of about sd in log2, which makes it negative binomial.
    private static double Count(Random random, double mean, double sd)
    {
        var shape = Math.Pow(sd * Math.Log(2), -2);
        var rate = double.IsFinite(shape) ? mean * Gamma.Sample(random, shape, shape) : mean;
        return rate > 0 ? Poisson.Sample(random, Math.Min(rate, 1e9)) : 0;
    }
}
