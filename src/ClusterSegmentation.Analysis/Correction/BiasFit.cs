using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Inference.Learning;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>What a bin's variance grows with, in any unit.</summary>
/// <param name="bin">The bin.</param>
/// <param name="bias">Its fitted bias, in log2.</param>
internal delegate double Roughness(int bin, double bias);

/// <summary>
/// Fits a sample's bias together with a free level for each short window, or each segment. Only differences inside one
/// then inform the bias, so it cannot absorb a gain or a loss, however rich in GC that is.
/// </summary>
internal sealed class BiasFit
{
    /// <summary>Every so many fitted bins have a level of their own.</summary>
    private const int Window = 32;

    private const int Sketches = 2;
    private const int Reweighings = 4;

    /// <summary>Cauchy's weights with this scale, in sd, lose 5% under normal noise.</summary>
    private const double OutlierScale = 2.385;

    private readonly BinValues sample;
    private readonly Roughness? roughness;
    private readonly BiasDesign design;

    /// <summary>The bins on which it is fitted. The arrays below have a cell for each.</summary>
    private readonly int[] bins;
    private readonly List<Range> chromosomes = [];
    private readonly double[] biases;
    private readonly double[] residuals;
    private readonly double[] precisions;
    private readonly double[] weights;
    private readonly double[] coefficients;
    private List<Range> segments;
    private BinNoise noise;

    /// <param name="sample">Its values.</param>
    /// <param name="isDepth">
    /// A depth's bias changes from bin to bin, and with a bin's width. A ratio's comes in waves that outlast a window,
    /// so there the windows give way to segments.
    /// </param>
    /// <param name="panel">Null without one.</param>
    /// <param name="roughness">Null if the bins of a class are alike.</param>
    /// <param name="cancel">Stops the work.</param>
    /// <exception cref="ProfileException">No bin has a value.</exception>
    public BiasFit(BinValues sample, bool isDepth, PatternRows? panel, Roughness? roughness, CancellationToken cancel)
    {
        this.sample = sample;
        this.roughness = roughness;
        bins = Array.FindAll(Bins.Spread(sample.Bins.Stretches), bin => double.IsFinite(sample.Logs[bin]));
        if (bins.Length == 0)
        {
            throw new ProfileException("Every bin is masked or has a depth of 0. Check the sample and its tracks.");
        }

        design = new BiasDesign(sample.Bins, bins, isDepth && sample.Bins.HasUnequalWidths(), panel);
        coefficients = new double[design.Columns];
        biases = new double[bins.Length];
        residuals = new double[bins.Length];
        precisions = new double[bins.Length];
        weights = new double[bins.Length];
        int Place(int bin) => Array.BinarySearch(bins, bin) is var found && found < 0 ? ~found : found;
        chromosomes.AddRange(sample.Bins.Stretches
            .Select(stretch => Place(stretch.First)..Place(stretch.End))
            .Where(range => range.Start.Value < range.End.Value));
        segments = [.. chromosomes.SelectMany(Windows)];
        noise = Weigh();
        for (var round = 0; round <= (isDepth ? 0 : Sketches); round++)
        {
            cancel.ThrowIfCancellationRequested();
            segments = round == 0 ? segments : FindSegments(cancel);
            for (var step = 0; step < Reweighings; step++)
            {
                Solve();
                noise = Weigh();
            }
        }
    }

    /// <summary>
    /// The level of the autosomes' median state after <see cref="Apply"/>. The median window lies at one side of its
    /// state if much is gained or lost, so it moves to the mean of the windows that are within their noise of it.
    /// </summary>
    public double Baseline()
    {
        const double Reach = 2.5;
        const int Moves = 5;
        var autosomes = sample.Bins.On(ChromosomeKind.Autosome).ToList();
        var autosomal = segments.FindAll(s => autosomes.Exists(a => a.First <= bins[s.Start] && bins[s.Start] < a.End));
        var levels = (autosomal.Count > 0 ? autosomal : segments).ConvertAll(segment =>
        {
            var places = Enumerable.Range(segment.Start.Value, segment.End.Value - segment.Start.Value);
            return places.Sum(place => weights[place] * sample.Logs[bins[place]]) / places.Sum(place => weights[place]);
        });
        var reach =
            Reach * Robust.Sd([.. levels.Zip(levels.Skip(1), (one, next) => Math.Abs(next - one) / Math.Sqrt(2))]);
        var baseline = levels.Order().ElementAt(levels.Count / 2);
        for (var move = 0; move < Moves; move++)
        {
            baseline = levels.Where(level => Math.Abs(level - baseline) <= reach).DefaultIfEmpty(baseline).Average();
        }

        return baseline;
    }

    /// <summary>The GC curve of each class that has one, around its mean over the class's bins.</summary>
    public IEnumerable<GcCurve> GcCurves() =>
        from named in sample.Bins.ClassNames.Index()
        let curve = design.GcCurve(named.Index)
        where curve is not null
        let ofClass = bins.Where(bin => sample.Bins.Classes[bin] == named.Index)
        let mean = ofClass.Average(bin => curve.At(sample.Bins.Gc![bin], coefficients))
        let knots = Enumerable.Range(0, curve.Knots)
        select new GcCurve(
            named.Item,
            [.. knots.Select(knot => Math.Round(curve.Low + (knot * curve.Spacing), 4))],
            [.. knots.Select(knot => Math.Round(coefficients[curve.First + knot] - mean, 4))]);

    /// <summary>Takes the bias out of every bin, keeps the sample's level, and returns the bins' variances.</summary>
    public float[] Apply()
    {
        var logs = sample.Logs;
        var variances = new float[logs.Length];
        var usual = biases.Average();
        for (var bin = 0; bin < logs.Length; bin++)
        {
            if (!double.IsNaN(logs[bin]))
            {
                var bias = design.Bias(bin, coefficients);
                logs[bin] -= bias - usual;
                variances[bin] = (float)Variance(noise, bin, bias);
            }
        }

        return variances;
    }

    private static IEnumerable<Range> Windows(Range chromosome)
    {
        int first = chromosome.Start.Value, length = chromosome.End.Value - first;
        var count = Math.Max(1, length / Window);
        int Edge(int window) => first + (window * length / count);
        return Enumerable.Range(0, count).Select(window => Edge(window)..Edge(window + 1));
    }

    private double Corrected(int place) => sample.Logs[bins[place]] - biases[place];

    private double InputWeight(int bin) => sample.Weights?[bin] ?? 1;

    private double Variance(BinNoise model, int bin, double bias) =>
        model.Variance(sample.Bins.Classes[bin], roughness?.Invoke(bin, bias) ?? 0) / InputWeight(bin);

    private List<Range> FindSegments(CancellationToken cancel)
    {
        double[] values = [.. Enumerable.Range(0, bins.Length).Select(Corrected)];
        ProfileValues[] profiles =
            [.. chromosomes.Select(range => new ProfileValues(values[range], precisions[range], ValueKind.Log2))];
        return
        [
            .. from found in chromosomes.Zip(Sketch.Ends(profiles, cancel))
               from piece in found.Second.Prepend(0).Zip(found.Second)
               select (found.First.Start.Value + piece.First)..(found.First.Start.Value + piece.Second),
        ];
    }

    /// <summary>
    /// Measures the noise around the segments' medians, and weighs each bin by it and by its residual.
    /// </summary>
    private BinNoise Weigh()
    {
        var measured = new List<(int Class, double Roughness, double Residual)>(bins.Length);
        foreach (var segment in segments)
        {
            var (first, length) = segment.GetOffsetAndLength(bins.Length);
            for (var place = first; place < first + length; place++)
            {
                residuals[place] = Corrected(place);
            }

            var level = Robust.Median(residuals.AsSpan(segment));
            for (var place = first; place < first + length; place++)
            {
                var bin = bins[place];
                residuals[place] -= level;
                if (length > 1)
                {
                    var scaled = residuals[place] * Math.Sqrt(InputWeight(bin) * length / (length - 1));
                    measured.Add((sample.Bins.Classes[bin], roughness?.Invoke(bin, biases[place]) ?? 0, scaled));
                }
            }
        }

        var model = new BinNoise(measured, sample.Bins.ClassNames.Count);
        for (var place = 0; place < bins.Length; place++)
        {
            precisions[place] = 1 / Variance(model, bins[place], biases[place]);
            var squared = residuals[place] * residuals[place] * precisions[place];
            weights[place] = precisions[place] / (1 + (squared / (OutlierScale * OutlierScale)));
        }

        return model;
    }

    /// <summary>
    /// Weighted least squares. A segment's level is eliminated by taking its weighted means off the sums of products.
    /// </summary>
    private void Solve()
    {
        var size = design.Columns;
        var products = new double[size * size];
        var moments = new double[size];
        var sums = new double[size];
        Span<int> columns = stackalloc int[design.MostTerms];
        Span<double> factors = stackalloc double[design.MostTerms];
        foreach (var segment in segments)
        {
            double weight = 0, sum = 0;
            Array.Clear(sums);
            for (var place = segment.Start.Value; place < segment.End.Value; place++)
            {
                var count = design.Terms(bins[place], columns, factors);
                var value = sample.Logs[bins[place]];
                weight += weights[place];
                sum += weights[place] * value;
                for (var i = 0; i < count; i++)
                {
                    var weighted = weights[place] * factors[i];
                    var row = products.AsSpan(columns[i] * size, size);
                    sums[columns[i]] += weighted;
                    moments[columns[i]] += weighted * value;
                    for (var j = 0; j <= i; j++)
                    {
                        row[columns[j]] += weighted * factors[j];
                    }
                }
            }

            for (var i = 0; i < size; i++)
            {
                var mean = sums[i] / weight;
                moments[i] -= mean * sum;
                for (var j = 0; mean != 0 && j <= i; j++)
                {
                    products[(i * size) + j] -= mean * sums[j];
                }
            }
        }

        var information = Matrix<double>.Build.Dense(
            size, size, (i, j) => products[(Math.Max(i, j) * size) + Math.Min(i, j)]);
        var solution = (information + design.Prior()).LU().Solve(Vector<double>.Build.Dense(moments));
        solution.ToArray().CopyTo(coefficients, 0);
        for (var place = 0; place < bins.Length; place++)
        {
            biases[place] = design.Bias(bins[place], coefficients);
        }
    }
}
