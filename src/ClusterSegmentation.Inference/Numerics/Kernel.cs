using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// The vector loops, at one width. Counts of columns are multiples of <see cref="ColumnStep"/>, and matrices have the
/// pitch <see cref="Tiling.Stride"/>. No loop sums across lanes, so every width gives the same digits where it has FMA.
/// </summary>
internal abstract unsafe class Kernel
{
    /// <summary>
    /// The largest |x| that a tile may exponentiate. With the cuts in the loops, no product can underflow.
    /// </summary>
    public const double Range = 200;

    /// <summary>
    /// δ of <see cref="Expectation.PairedEntropy"/>. A larger one biases the sum, and a smaller one leaves the entropy
    /// fewer digits.
    /// </summary>
    public const double Delta = 1.0 / (1 << 23);

    public static IReadOnlyList<Kernel> All { get; } =
        [new Kernel<Lanes512>(), new Kernel<Lanes256>(), new Kernel<Lanes128>(), new Kernel<Lanes64>()];

    /// <summary>The widest that this processor runs natively.</summary>
    public static Kernel Best { get; } =
        Vector512.IsHardwareAccelerated ? All[0]
        : Vector256.IsHardwareAccelerated ? All[1]
        : Vector128.IsHardwareAccelerated ? All[2]
        : All[3];

    public abstract string Name { get; }

    public abstract int ColumnStep { get; }

    /// <summary>The loops in single precision, at the nearest width.</summary>
    public abstract SingleKernel Singles { get; }

    /// <summary>A full channel's evidence at this width.</summary>
    public abstract ChannelEvidence Bind<TFormula>(TFormula formula, PrefixSums sums)
        where TFormula : struct, IEvidenceFormula;

    /// <summary>A sparse channel's, from its evidence on its own grid and the own boundary for each other.</summary>
    public abstract ChannelEvidence BindSparse(SegmentEvidence own, int* boundaries);

    /// <summary>That of some channels of known variance together.</summary>
    public abstract ChannelPool BindPool(KnownVariance[] members);

    /// <summary>Writes c = logF − r for one row, rounded to multiples of ln 2.</summary>
    public abstract void ColumnOffsets(double* logF, double r, int count, double* c);

    /// <summary>
    /// With x = logF − r(i) − c(j), writes e = exp x and g. Only <see cref="Expectation.Means"/> reads the means.
    /// Returns the largest |x|.
    /// </summary>
    public abstract double Exponentiate(
        Expectation carries,
        double* logF,
        double* means,
        int rows,
        int columns,
        double* r,
        double* c,
        double* e,
        double* g);

    /// <summary>
    /// With M the multiple of ln 2 nearest the largest log + r, writes a = exp(log + r − M), and b = a (aux − log a)
    /// or, for means, a · aux. A pair leaves a typical aux out of b, since its bias grows with b.
    /// </summary>
    public abstract Scaling Scale(
        Expectation carries, double* log, double* aux, double* r, int count, double* a, double* b);

    /// <summary>Writes s and t, with a row for each layer. A null b counts as 0.</summary>
    public abstract void Multiply(
        Expectation carries,
        double* a,
        double* b,
        double* e,
        double* g,
        double* s,
        double* t,
        int layers,
        int depth,
        int columns);

    /// <summary>Sets the entries with j ≤ i, within the blocks on the diagonal, to byRow[i] + byColumn[j].</summary>
    public abstract void FillBelowDiagonal(double* matrix, int size, double* byRow, double* byColumn);

    /// <summary>One layer's s and t from e and g that are 0 for j ≤ i. A null b counts as 0.</summary>
    public abstract void MultiplyTriangle(double* a, double* b, double* e, double* g, double* s, double* t, int size);

    /// <summary>targets[k][j] = max(itself, sources[k][i] + logF[i][j]), over i.</summary>
    public abstract void MaxPlus(double** sources, double** targets, int layers, double* logF, int rows, int columns);

    /// <summary>
    /// One layer's sums over a few rows with an exponential for every term, on the scale of their largest, which goes
    /// to c.
    /// </summary>
    public abstract void SumDirectly(
        double* log,
        double* aux,
        double* logF,
        double* means,
        int rows,
        int columns,
        bool triangle,
        double* c,
        double* s,
        double* t);

    /// <summary>
    /// Adds the partial sums exp(M + c) · (s, t + common · s) to the running ones. M and c are multiples of ln 2.
    /// An s of 0 leaves the running scale as it is.
    /// </summary>
    public abstract void Accumulate(
        Sums running, Scaling scaling, double* c, double* s, double* t, int count, bool means);

    /// <summary>Turns running sums into their logarithm and the entropy or mean that goes with it.</summary>
    public abstract void Finish(Sums running, int count, bool means);

    /// <summary>target = exp(a + b + shift), or 0 where that is negligible.</summary>
    public abstract void ExpOfSum(double* a, double* b, double shift, int count, double* target);

    /// <summary>
    /// For a block of states, writes the probability exp(log + opposite − logZ), with the opposite block read from its
    /// end. A state below the floor is made impossible, and gets 0.
    /// </summary>
    public abstract void KeepProbable(double* log, double* opposite, double logZ, double floor, double* probability);

    /// <summary>
    /// For each row k of the matrix, row −= factors[k] · pivot. Writes the largest |entry| of each column.
    /// </summary>
    public abstract void Eliminate(
        double* matrix, int rows, double* pivot, double* factors, int columns, double* largest);

    /// <summary>target −= Σ factors[k] · rows[k].</summary>
    public abstract void SubtractRows(double* target, double* factors, double* rows, int depth, int count);

    public override string ToString() => Name;
}

/// <summary>What was taken out of one layer's weights.</summary>
/// <param name="Log">M, the logarithm of their scale.</param>
/// <param name="Common">The part of the entropy or mean that all of them share.</param>
internal readonly record struct Scaling(double Log, double Common);

/// <summary>
/// Running sums over paths, for consecutive boundaries. Their weight is exp(Log) · Sum. For the entropy, Aux is
/// Σ w (H − log w) over the scaled weights w; for the posterior mean it is Σ w · mean.
/// </summary>
internal readonly unsafe struct Sums(double* log, double* sum, double* aux)
{
    public double* Log { get; } = log;

    public double* Sum { get; } = sum;

    public double* Aux { get; } = aux;
}
