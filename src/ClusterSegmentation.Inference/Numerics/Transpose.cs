using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterSegmentation.Inference.Numerics;

internal static unsafe class Transpose
{
    /// <summary>
    /// to[j][i] = from[i][j], at the pitch <see cref="Tiling.Stride"/>. Both counts are rounded up to even ones.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void Copy(double* from, double* to, int rows, int columns)
    {
        const int Stride = Tiling.Stride;
        Bounds.Matrix(from, Tiling.RoundUp(rows, 2), Tiling.RoundUp(columns, 2));
        Bounds.Matrix(to, Tiling.RoundUp(columns, 2), Tiling.RoundUp(rows, 2));
        for (var i = 0; i < rows; i += 2, from += 2 * Stride, to += 2)
        {
            var place = to;
            for (nint j = 0; j < columns; j += 2, place += 2 * Stride)
            {
                Vector128.Create(from[j], from[Stride + j]).Store(place);
                Vector128.Create(from[j + 1], from[Stride + j + 1]).Store(place + Stride);
            }
        }
    }
}
