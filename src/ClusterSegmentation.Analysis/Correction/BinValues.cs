using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>A sample's values on the log2 scale, which each step of correction changes in place.</summary>
/// <param name="Bins">Where they lie.</param>
/// <param name="Logs">NaN once a bin is masked, and minus infinity for a depth of 0.</param>
/// <param name="Kind">What the input's values are.</param>
internal sealed record BinValues(Bins Bins, double[] Logs, ValueKind Kind)
{
    /// <summary>With half a read added, the mean log of a Poisson count is the log of its mean, to 1/(24 μ²).</summary>
    public const double HalfRead = 0.5;

    /// <summary>A logarithm this far below its class is a tool's code for a depth of 0.</summary>
    private const double CodeDepth = 10;

    /// <summary>The profiles that the bins came from, in the same order.</summary>
    public IReadOnlyList<ProfileRecord> Profiles { get; private init; } = [];

    /// <summary>The input's, or null.</summary>
    public float[]? Weights { get; private init; }

    public bool IsDepth => Kind is ValueKind.Count or ValueKind.Linear;

    /// <summary>Those of a sample's profiles that can be corrected. The rest fail later, with their reasons.</summary>
    public static List<ProfileRecord> Usable(IEnumerable<ProfileRecord> profiles) =>
    [
        .. profiles
            .Where(profile => profile.Error is null && profile.PointCount > 0 && IsInRange(profile))
            .OrderBy(profile => profile.Key.Chromosome, StringComparer.Ordinal)
            .ThenBy(profile => profile.Key.Part),
    ];

    /// <exception cref="ProfileException">The profiles are of different kinds, or have too many classes.</exception>
    public static BinValues Of(IReadOnlyList<ProfileRecord> usable)
    {
        if (!IsOneKind(usable))
        {
            throw new ProfileException(
                "Its files hold different kinds of value, which cannot be corrected together. Give one kind.");
        }

        var kindOf = ChromosomeKinds.Among([.. usable.Select(profile => profile.Key.Chromosome)]);
        var stretches = new List<Stretch>();
        foreach (var parts in usable.GroupBy(profile => profile.Key.Chromosome))
        {
            var first = stretches.Count > 0 ? stretches[^1].End : 0;
            stretches.Add(new Stretch(parts.Key, kindOf(parts.Key), first, first + parts.Sum(p => p.PointCount)));
        }

        var kind = usable[0].Kind;
        var logs = Join(usable, profile => profile.Values, 0);
        for (var bin = 0; kind is ValueKind.Count or ValueKind.Linear && bin < logs.Length; bin++)
        {
            logs[bin] = Math.Log2(kind == ValueKind.Count ? logs[bin] + HalfRead : logs[bin]);
        }

        var bins = new Bins(stretches, Join(usable, p => p.Starts, 0), Join(usable, p => p.Ends, 0))
        {
            Gc = Singles(usable, profile => profile.Extras[ColumnRole.Gc], double.NaN),
            Mappability = Singles(usable, profile => profile.Extras[ColumnRole.Mappability], double.NaN),
        };
        return new BinValues(WithClasses(bins, usable), logs, kind)
        {
            Profiles = usable,
            Weights = Singles(usable, profile => profile.Weights, 1),
        };
    }

    public static bool IsOneKind(IEnumerable<ProfileRecord> profiles) =>
        profiles.DistinctBy(profile => profile.Kind == ValueKind.Unknown ? ValueKind.Log2 : profile.Kind).Count() == 1;

    /// <summary>The median of the bins that are not masked, or NaN. Depths of 0 count.</summary>
    public double Median(IEnumerable<int> bins)
    {
        double[] kept = [.. bins.Select(bin => Math.Max(Logs[bin], -1e3)).Where(log => !double.IsNaN(log))];
        return kept.Length == 0 ? double.NaN : Robust.MedianInPlace(kept);
    }

    /// <summary>Counts become counts a base.</summary>
    public void DivideByWidth()
    {
        for (var bin = 0; bin < Logs.Length; bin++)
        {
            Logs[bin] -= Math.Log2(Bins.Width(bin));
        }
    }

    /// <summary>Puts each class's median on the autosomes at 0.</summary>
    public void Centre()
    {
        // A gap says nothing of the usual depth, and there may be many.
        int[] Measured(IEnumerable<Stretch> on) => Array.FindAll(Bins.Spread(on), bin => double.IsFinite(Logs[bin]));
        var autosomal = Measured(Bins.On(ChromosomeKind.Autosome)).ToLookup(bin => Bins.Classes[bin]);
        var centres = new double[Bins.ClassNames.Count];
        for (byte number = 0; number < centres.Length; number++)
        {
            var ofClass = number;
            var all =
                Enumerable.Range(0, Bins.Count).Where(b => Bins.Classes[b] == ofClass && double.IsFinite(Logs[b]));
            centres[number] = Median(autosomal.Contains(number) ? autosomal[number] : all);
        }

        for (var bin = 0; bin < Logs.Length; bin++)
        {
            var centred = Logs[bin] - centres[Bins.Classes[bin]];
            Logs[bin] = centred < -CodeDepth && Kind != ValueKind.Count ? double.NegativeInfinity : centred;
        }
    }

    public void Shift(IEnumerable<Stretch> stretches, double by)
    {
        foreach (var stretch in stretches)
        {
            foreach (ref var log in Logs.AsSpan(stretch.Range))
            {
                log += by;
            }
        }
    }

    /// <summary>The noise between neighbours, from stretches all along the sample.</summary>
    public double NeighbourNoise()
    {
        double[] steps =
        [
            .. from bin in Bins.Spread(Bins.Stretches)
               where bin > 0 && double.IsFinite(Logs[bin] - Logs[bin - 1])
               select Math.Abs(Logs[bin] - Logs[bin - 1]) / Math.Sqrt(2),
        ];
        return Robust.Sd(steps);
    }

    private static bool IsInRange(ProfileRecord profile)
    {
        const double Largest = 1e30;
        var least = profile.Kind is ValueKind.Count or ValueKind.Linear ? 0 : double.NegativeInfinity;
        foreach (var value in profile.Values.Span)
        {
            if (!(value >= least && value <= Largest))
            {
                return false;
            }
        }

        return profile.Weights.IsEmpty || profile.Weights.ToArray().All(w => w is >= 1 / Largest and <= Largest);
    }

    private static Bins WithClasses(Bins bins, IReadOnlyList<ProfileRecord> usable)
    {
        if (usable.All(profile => profile.Extras.Classes.IsEmpty))
        {
            return bins;
        }

        var cells = Join(usable, profile => profile.Extras.Classes, null);
        List<string> names = [.. cells.Select(name => name ?? "").Distinct().Order(StringComparer.Ordinal)];
        return names.Count > Bins.MostClasses
            ? throw new ProfileException(
                $"Its bins have {names.Count:N0} classes, such as {MessageText.List(names.Take(3))}, and the limit is "
                + $"{Bins.MostClasses}. Join some, or pass --columns bin_class=none.")
            : bins with { ClassNames = names, Classes = Array.ConvertAll(cells, n => (byte)names.IndexOf(n ?? "")) };
    }

    private static float[]? Singles(
        IReadOnlyList<ProfileRecord> profiles, Func<ProfileRecord, ReadOnlyMemory<double>> column, double missing) =>
        profiles.All(profile => column(profile).IsEmpty)
            ? null
            : Array.ConvertAll(Join(profiles, column, missing), cell => (float)cell);

    private static T[] Join<T>(
        IReadOnlyList<ProfileRecord> profiles, Func<ProfileRecord, ReadOnlyMemory<T>> column, T missing)
    {
        var joined = GC.AllocateUninitializedArray<T>(profiles.Sum(profile => profile.PointCount));
        var rest = joined.AsSpan();
        foreach (var profile in profiles)
        {
            column(profile).Span.CopyTo(rest);
            rest[column(profile).Length..profile.PointCount].Fill(missing);
            rest = rest[profile.PointCount..];
        }

        return joined;
    }
}
