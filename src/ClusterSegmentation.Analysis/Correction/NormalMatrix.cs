using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>A row of values for each normal, in a scratch file, since all of them would not fit in memory.</summary>
internal sealed class NormalMatrix(string scratchFolder, int bins) : IDisposable
{
    private const int BlockCells = 1 << 21;

    private readonly ScratchFile file = new(scratchFolder);

    public void Write(int normal, ReadOnlySpan<double> logs)
    {
        var cells = new float[bins];
        for (var bin = 0; bin < bins; bin++)
        {
            cells[bin] = (float)logs[bin];
        }

        lock (file)
        {
            file.Write(OffsetOf(normal, 0), MemoryMarshal.AsBytes(cells.AsSpan()));
        }
    }

    public float[] Read(int normal, int first, int count)
    {
        var cells = GC.AllocateUninitializedArray<float>(count);
        lock (file)
        {
            file.Read(OffsetOf(normal, first), MemoryMarshal.AsBytes(cells.AsSpan()));
        }

        return cells;
    }

    /// <summary>Shows every bin's values among these normals, on several threads and in any order.</summary>
    public void ForEachBin(IReadOnlyList<int> normals, ParallelOptions threads, Action<int, Span<double>> visit)
    {
        var blockBins = Math.Max(1, BlockCells / normals.Count);
        Parallel.For(0, (bins + blockBins - 1) / blockBins, threads, block =>
        {
            var first = block * blockBins;
            var count = Math.Min(blockBins, bins - first);
            float[][] rows = [.. normals.Select(normal => Read(normal, first, count))];
            var column = new double[rows.Length];
            for (var bin = 0; bin < count; bin++)
            {
                for (var normal = 0; normal < rows.Length; normal++)
                {
                    column[normal] = rows[normal][bin];
                }

                visit(first + bin, column);
            }
        });
    }

    public void Dispose() => file.Dispose();

    private long OffsetOf(int normal, int bin) => (((long)normal * bins) + bin) * sizeof(float);
}
