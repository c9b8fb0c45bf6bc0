using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A boundary at which the prior favours a change.</summary>
/// <param name="Boundary">It lies inside the profile.</param>
/// <param name="LogFactor">The logarithm of the factor on a segmentation that changes there.</param>
internal readonly record struct FavouredBoundary(int Boundary, double LogFactor);

/// <summary>
/// Adds the factors of favoured boundaries to log f, for a profile read in one direction. The segments on either side
/// of a boundary each take half of its logarithm, so that both directions agree.
/// </summary>
internal sealed unsafe class BoundaryFactors
{
    private readonly FavouredBoundary[] favoured;
    private readonly double[] halves;

    // By leaf, whether it holds a favoured boundary. The last is for the overhang of a vector.
    private readonly bool[] inLeaf;

    public BoundaryFactors(FavouredBoundary[] favoured, Grid grid)
    {
        this.favoured = favoured;
        halves = favoured.Length == 0 ? [] : new double[grid.Capacity];
        inLeaf = new bool[grid.Size / Tiling.Leaf + 1];
        foreach (var (boundary, logFactor) in favoured)
        {
            halves[boundary] += logFactor / 2;
            inLeaf[boundary / Tiling.Leaf] = true;
        }
    }

    public BoundaryFactors Reversed(Grid grid) =>
        new(Array.ConvertAll(favoured, one => one with { Boundary = grid.Mirror(one.Boundary) }), grid);

    public double LogFactor(int start, int end) => halves.Length == 0 ? 0 : halves[start] + halves[end];

    /// <summary>An upper bound on what a segment gains when its edge moves between these boundaries.</summary>
    public double MostGained(int start, int end) => halves.Length == 0 ? 0 : Math.Abs(halves[start] - halves[end]);

    /// <summary>Adds what a segment takes from each of some boundaries in one leaf.</summary>
    public void AddHalves(Stretch boundaries, double* target)
    {
        for (var i = 0; inLeaf[boundaries.FirstLeaf] && i < boundaries.Length; i++)
        {
            target[i] += halves[boundaries.From + i];
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Add(in Starts starts, in Ends ends, double* target)
    {
        if (halves.Length == 0)
        {
            return;
        }

        for (var i = 0; i < starts.Count; i++)
        {
            var half = halves[starts[i]];
            for (var j = 0; half != 0 && j < ends.Count; j++)
            {
                target[i * Tiling.Stride + j] += half;
            }
        }

        var anyEnd = ends.Scattered != null
            || inLeaf[ends.First / Tiling.Leaf] || inLeaf[(ends.First + ends.Count - 1) / Tiling.Leaf];
        for (var j = 0; anyEnd && j < ends.Count; j++)
        {
            var half = halves[ends[j]];
            for (var i = 0; half != 0 && i < starts.Count; i++)
            {
                target[i * Tiling.Stride + j] += half;
            }
        }
    }
}
