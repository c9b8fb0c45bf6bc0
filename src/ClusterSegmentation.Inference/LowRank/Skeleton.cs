using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// A few starts and ends whose rows and columns span a tile (a cross approximation). They are the pivots of Gaussian
/// elimination, with full pivoting, on the landmarks of both sides. The next few pivots, which the others serve worst,
/// are held out for checking.
/// </summary>
internal sealed unsafe class Skeleton(SegmentEvidence evidence, bool means, Kernel kernel, Arena arena)
{
    /// <summary>The starts after the pivots, which check the fit at every end.</summary>
    public const int Probes = 3;

    private const int Stride = Tiling.Stride;

    private readonly Landmarks landmarks = new(evidence, arena);
    private readonly int* rows = arena.TakeIntegers(Tiling.Leaf);
    private readonly int* columns = arena.TakeIntegers(Tiling.Leaf);
    private readonly Elimination elimination = new(kernel, arena);
    private readonly double* room = arena.Take(evidence.GatherRoom);

    /// <summary>The pivots taken, even by a fit that failed.</summary>
    public int Rank { get; private set; }

    /// <summary>The first pivots, which span the sums. The others serve the entropy.</summary>
    public int SumRank { get; private set; }

    public int StartCount => Rank + Probes;

    /// <summary>The number of ends: the pivots, then those held out.</summary>
    public int Checked { get; private set; }

    public int* Starts { get; } = arena.TakeIntegers(Tiling.Leaf);

    public ReadOnlySpan<int> Ends => new(EndList, Checked);

    /// <summary>r(i) of each start, and c(j) of each end, in log f = r + c + x.</summary>
    public double* RowOffsets { get; } = arena.Take(Stride);

    public double* ColumnOffsets { get; } = arena.Take(Stride);

    public double* Factors => elimination.Factors;

    /// <summary>e and g at [end][start], for the checked ends.</summary>
    public double* E { get; } = arena.Take(Tiling.Leaf * Stride);

    public double* G { get; } = arena.Take(Tiling.Leaf * Stride);

    private int* EndList { get; } = arena.TakeIntegers(Tiling.Leaf);

    /// <summary>
    /// The widest range of x for which a tile can keep its small entries accurate beside its large ones.
    /// </summary>
    public static double Range(double tolerance) => tolerance > RankForecast.Coarse ? 7 : 5;

    /// <summary>
    /// Returns false if this many landmarks cannot be matched to this relative error at a useful rank.
    /// </summary>
    public bool TryFit(Stretch starts, Stretch ends, double tolerance, int size, Workspace workspace)
    {
        Rank = 0;
        landmarks.Pick(starts, ends.From, size, rows);
        landmarks.Pick(ends, starts.To - 1, size, columns);
        workspace.Evaluate(evidence, new Starts(0, size, rows), evidence.Gather(columns, size, room), means: false);
        CentreSample(size, workspace);
        var range = workspace.Exponentiate(
            kernel, Expectation.Entropy, 0, size, size, workspace.RowOffsets, workspace.ColumnOffsets);
        if (!(range <= Range(tolerance)) || !Reduce(size, tolerance, workspace))
        {
            return false;
        }

        Keep(size, workspace);
        return true;
    }

    /// <summary>
    /// Fills <see cref="E"/> and <see cref="G"/>, given <see cref="Ends"/> gathered, with the last repeated to fill a
    /// vector.
    /// </summary>
    public void Evaluate(in Ends gathered, Workspace workspace)
    {
        new Span<double>(ColumnOffsets + Checked, gathered.Count - Checked).Fill(ColumnOffsets[Checked - 1]);
        workspace.Evaluate(evidence, new Starts(0, StartCount, Starts), gathered, means);
        var carries = means ? Expectation.Means : Expectation.Entropy;
        workspace.Exponentiate(kernel, carries, 0, StartCount, gathered.Count, RowOffsets, ColumnOffsets);
        Transpose.Copy(workspace.E, E, StartCount, Checked);
        Transpose.Copy(workspace.G, G, StartCount, Checked);
    }

    // Row and column means leave the smallest x.
    [MethodImpl(Jit.Hot)]
    private void CentreSample(int size, Workspace workspace)
    {
        const int Used = 16;
        double* logF = workspace.LogF, r = workspace.RowOffsets, c = workspace.ColumnOffsets;
        var shares = stackalloc double[Used];
        new Span<double>(shares, Used).Fill(-1.0 / Used);
        new Span<double>(c, size).Clear();
        kernel.SubtractRows(c, shares, logF, Used, size);
        for (var i = 0; i < size; i++)
        {
            var sums = Vector256<double>.Zero;
            for (var j = 0; j < Used; j += 4)
            {
                sums += Vector256.Load(logF + i * Stride + j) - Vector256.Load(c + j);
            }

            r[i] = (sums[0] + sums[1] + (sums[2] + sums[3])) / Used;
        }
    }

    // f is an integral of products, so its rank is unusually low. The entropy's f · log f is not, and needs a few more
    // pivots.
    private bool Reduce(int size, double tolerance, Workspace workspace)
    {
        var fits = elimination.Reduce(workspace.E, size, tolerance / 2);
        SumRank = elimination.Rank;
        fits = fits && (means || elimination.ReduceFurther(workspace.G, tolerance * 1.5));
        Rank = elimination.Rank;
        return fits;
    }

    [MethodImpl(Jit.Hot)]
    private void Keep(int size, Workspace workspace)
    {
        // The ends fill whole vectors anyway, so more are held out where there is room.
        Checked = Math.Min(size, Tiling.RoundUp(Rank + Probes, Evidence.Ends.Step));
        elimination.Extend(Checked);
        for (var t = 0; t < Checked; t++)
        {
            EndList[t] = columns[elimination.Columns[t]];
            ColumnOffsets[t] = workspace.ColumnOffsets[elimination.Columns[t]];
        }

        for (var s = 0; s < StartCount; s++)
        {
            Starts[s] = rows[elimination.Rows[s]];
            RowOffsets[s] = workspace.RowOffsets[elimination.Rows[s]];
        }
    }
}
