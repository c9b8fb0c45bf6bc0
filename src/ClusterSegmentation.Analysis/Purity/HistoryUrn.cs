using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>
/// Integrates over the shares of the genome that have each kind of history, whose prior is Dirichlet. As in Pólya's
/// urn, each segment is predicted from those before it, and then counted by its posterior. This is exact where the
/// segments' kinds are clear. Each lane is one size of the subclone.
/// </summary>
internal struct HistoryUrn
{
    private Lanes unchanged;
    private Lanes early;
    private Lanes late;
    private Lanes subclonal;
    private Lanes stray;
    private float count;

    private HistoryUrn(float unchanged, float early, float late, float subclonal, float stray)
    {
        this.unchanged = Vector256.Create(unchanged);
        this.early = Vector256.Create(early);
        this.late = Vector256.Create(late);
        this.subclonal = Vector256.Create(subclonal);
        this.stray = Vector256.Create(stray);
        count = unchanged + early + late + subclonal + stray;
    }

    public static HistoryUrn Single => new(unchanged: 3, early: 3, late: 0, subclonal: 0.5f, stray: 0.1f);

    public static HistoryUrn Doubled => new(unchanged: 2, early: 2, late: 2, subclonal: 0.5f, stray: 0.1f);

    public static HistoryUrn Flat => new(unchanged: 6.5f, early: 0, late: 0, subclonal: 0, stray: 0.1f);

    /// <summary>The log density of the segments so far.</summary>
    public Lanes Log { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Histories density, float strayDensity, float weight)
    {
        Lanes a = unchanged * density.Unchanged, b = early * density.Early, c = late * density.Late;
        Lanes d = subclonal * density.Subclonal, e = stray * strayDensity;
        var sum = a + b + c + d + e;
        Log += Vector256.Log(sum / count) * weight;

        var share = Vector256.Create(weight) / sum;
        unchanged += a * share;
        early += b * share;
        late += c * share;
        subclonal += d * share;
        stray += e * share;
        count += weight;
    }

    /// <summary>The expected share of each kind, where each lane has this probability.</summary>
    public readonly (Histories Kinds, float Stray) Shares(Lanes probability)
    {
        var each = probability / count;
        float Mean(Lanes counts) => Vector256.Dot(counts, each);
        return (new Histories(Mean(unchanged), Mean(early), Mean(late), subclonal * each), Mean(stray));
    }
}
