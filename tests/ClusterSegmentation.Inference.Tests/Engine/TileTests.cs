using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>The vector loops of a tile against plain ones.</summary>
public unsafe class TileTests
{
    private const int Stride = Tiling.Stride;

    // The step puts some rows within the reach of the short series and others beyond it.
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void The_variance_series_gives_the_values_of_the_full_logarithm(bool weighted, bool scattered)
    {
        var values = Signals.Gaussian(1, 600, place => place < 0.1 ? 2 : 0);
        var model = new GaussianModel(0.2, 0.06, 900, 950) { Power = 0.8 };
        int[] listed = [.. Enumerable.Range(0, 48).Select(j => 200 + j * 37 % 400)];
        foreach (var kernel in Kernel.All)
        {
            using var arena = new Arena();
            var options = new InferenceOptions { Prior = SegmentationPrior.Homogeneous };
            var problem = new Problem(values, weighted ? Signals.Weights(1, 600) : [], model, options);
            var evidence = JointProblem.Of(problem).Evidence(arena, kernel).Forward;
            var tile = arena.Take(Tiling.Leaf * Stride);
            fixed (int* list = listed)
            {
                var ends = scattered ? evidence.Gather(list, 48, arena.Take(evidence.GatherRoom)) : new Ends(200, 48);
                evidence.LogF(new Starts(0, Tiling.Leaf), ends, tile);
                for (var entry = 0; entry < Tiling.Leaf * 48; entry++)
                {
                    var (i, j) = Math.DivRem(entry, 48);
                    Near(evidence.LogF(i, ends[j]), tile[i * Stride + j], 1e-12, $"{kernel} ({i}, {j})");
                }
            }
        }
    }

    // Huge weights fill a pool with a few channels, and one of 1e200 keeps its channel out of any.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(7, 1e-20)]
    [InlineData(40, 1)]
    [InlineData(9, 1e50)]
    [InlineData(3, 1e200)]
    public void Pooled_channels_give_the_sum_of_their_own_formulas(int count, double weight)
    {
        const int Places = 400, Columns = 40;
        var random = new Random(count);
        Channel Draw(int c)
        {
            int[] places = [.. Enumerable.Range(0, Places).Where(_ => c % 3 == 0 || random.Next(50) < c)];
            var scale = c % 2 == 0 ? weight : 1;
            double[] weights = [.. Signals.Weights(c, places.Length).Select(w => w * scale)];
            var model = new GaussianMeanModel(c - 2, 0.06 * scale, scale) { Power = c % 4 == 1 ? 0.7 : 1 };
            return new Channel(model, Signals.Gaussian(c, places.Length, at => at < 0.4 ? 2 : 0), weights)
            {
                Places = places,
            };
        }

        var options = new InferenceOptions { Prior = (SegmentationPrior)(count % 2) };
        var problem = new JointProblem([.. Enumerable.Range(0, count).Select(Draw)], Places, options);
        int[] listed = [.. Enumerable.Range(0, Columns).Select(j => 180 + j * 37 % 200)];
        foreach (var (kernel, scattered) in Kernel.All.SelectMany(kernel => new[] { (kernel, false), (kernel, true) }))
        {
            using var arena = new Arena();
            var profile = problem.Evidence(arena, kernel);
            var tile = arena.Take(Tiling.Leaf * Stride);
            foreach (var evidence in new[] { profile.Forward, profile.Backward })
            {
                fixed (int* list = listed)
                {
                    var room = arena.Take(evidence.GatherRoom);
                    var ends = scattered ? evidence.Gather(list, Columns, room) : new Ends(180, Columns);
                    evidence.LogF(new Starts(129, 51), ends, tile);
                    for (var entry = 0; entry < 51 * Columns; entry++)
                    {
                        var (i, j) = Math.DivRem(entry, Columns);
                        Near(evidence.LogF(129 + i, ends[j]), tile[i * Stride + j], 1e-11, $"{kernel} ({i}, {j})");
                    }
                }
            }
        }
    }

    // The bias of a pair grows with the square of the entropy that it carries, so the common part must stay out of it.
    [Theory]
    [InlineData(0, 3)]
    [InlineData(3000, 3)]
    [InlineData(3000, 190)]
    public void Two_products_give_the_sum_and_entropy_of_three(double entropy, double range)
    {
        const int Rows = 32, Columns = 16;
        var random = new Random(2);
        using var arena = new Arena();
        double* Take(int rows, Func<double> value)
        {
            var memory = arena.Take(rows * Stride);
            Enumerable.Range(0, rows * Stride).Select(_ => value()).ToArray().CopyTo(
                new Span<double>(memory, rows * Stride));
            return memory;
        }

        double* x = Take(Rows, () => range * (2 * random.NextDouble() - 1));
        double* log = Take(1, () => -range * random.NextDouble());
        double* aux = Take(1, () => entropy + 10 * random.NextDouble());
        double* zero = Take(1, () => 0), e = Take(Rows, () => 0), g = Take(Rows, () => 0), room = Take(4, () => 0);
        double* a = room, b = a + Stride, s = b + Stride, t = s + Stride;
        foreach (var (kernel, carries) in Kernel.All.SelectMany(
            kernel => new[] { (kernel, Expectation.Entropy), (kernel, Expectation.PairedEntropy) }))
        {
            kernel.Exponentiate(carries, x, null, Rows, Columns, zero, zero, e, g);
            var scaling = kernel.Scale(carries, log, aux, zero, Rows, a, b);
            kernel.Multiply(carries, a, b, e, g, s, t, 1, Rows, Columns);
            for (var j = 0; j < Columns; j++)
            {
                double[] terms = [.. Enumerable.Range(0, Rows).Select(i => log[i] + x[i * Stride + j])];
                var logSum = PlainRecursion.LogSum(terms);
                var expected = terms.Select((term, i) => Math.Exp(term - logSum) * (aux[i] + logSum - term)).Sum();

                Assert.Equal(logSum, scaling.Log + Math.Log(s[j]), carries == Expectation.Entropy ? 1e-12 : 1e-9);
                Assert.Equal(
                    expected,
                    t[j] / s[j] + scaling.Common + Math.Log(s[j]),
                    carries == Expectation.Entropy ? 1e-10 : range < 10 ? 1e-8 : 2e-7);
            }
        }
    }
}
