using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Reporting.Genome;

/// <summary>A profile's rows of <c>posteriors</c> on its display scale. It is empty if the run stored none.</summary>
internal sealed class ProfilePoints
{
    public static readonly string[] Columns =
        ["start", "end", "value", "change_probability", "posterior_mean", "weight", "corrected", "baf"];

    public ProfilePoints(DisplayScale scale, StoredRows rows)
    {
        Scale = scale;
        Starts = rows.Integers("start").ToArray();
        Ends = rows.Integers("end").ToArray();
        Values = rows.Reals(scale.Profile.Row.IsCorrected ? "corrected" : "value").ToArray();
        Means = rows.Reals("posterior_mean").ToArray();
        ChangeProbabilities = rows.Reals("change_probability").ToArray();
        Baf = rows.Reals("baf").ContainsAnyExcept(double.NaN) ? rows.Reals("baf").ToArray() : [];
        var weights = rows.Reals("weight");
        Weighted = weights is [> 0, ..];
        for (var i = 0; i < Count; i++)
        {
            Values[i] = scale.Point(Values[i], weights[i]);
            Means[i] = scale.Level(Means[i]);
        }
    }

    public DisplayScale Scale { get; }

    public ProfileSegments Profile => Scale.Profile;

    public int Count => Starts.Length;

    public long[] Starts { get; }

    public long[] Ends { get; }

    public double[] Values { get; }

    public double[] Means { get; }

    public double[] ChangeProbabilities { get; }

    /// <summary>NaN at a point with no heterozygous SNP, and empty if no point has one.</summary>
    public double[] Baf { get; }

    public bool Weighted { get; }

    public double Middle(int point) => Starts[point] + ((Ends[point] - Starts[point]) / 2.0);

    /// <summary>The points between gaps such as a centromere's, across which a line would suggest a signal that nobody measured.</summary>
    public IEnumerable<IEnumerable<int>> Runs()
    {
        const double LeastShare = 0.02, LeastSpacings = 30;
        var gap = Count == 0 ? 0 : (Ends[^1] - Starts[0]) * Math.Max(LeastShare, LeastSpacings / Count);
        for (int first = 0, i = 1; i <= Count; i++)
        {
            if (i == Count || Starts[i] - Ends[i - 1] > gap)
            {
                yield return Enumerable.Range(first, i - first);
                first = i;
            }
        }
    }
}
