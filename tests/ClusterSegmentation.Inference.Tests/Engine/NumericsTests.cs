using ClusterSegmentation.Inference.Models;
using ClusterSegmentation.Inference.Numerics;
using MathNet.Numerics;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class NumericsTests
{
    [Fact]
    public void The_polynomials_match_the_library_functions()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            double x = 1300 * (random.NextDouble() - 0.5), u = Math.Exp(x / 10);
            double v = u * Math.Exp(8 * (random.NextDouble() - 0.5)), shape = Math.Exp(x / 150);
            Lanes64 first = new(-x), second = new(x / 7);
            new Exponential<Lanes64>().Negated(ref first, ref second);
            Near(1, first.ToDouble() / Math.Exp(x), 2e-14 + 2e-16 * Math.Abs(x), $"exp {x}");
            Near(1, second.ToDouble() / Math.Exp(-x / 7), 2e-14 + 2e-16 * Math.Abs(x), $"exp {-x / 7}");
            Near(Math.Log(u / v), VectorMath<Lanes64>.LogRatio(new(u), new(v)).ToDouble(), 1e-15, $"log {u} / {v}");
            Near(SpecialFunctions.GammaLn(shape), LogSpace.LogGamma(shape), 1e-13, $"lnΓ {shape}");
        }
    }

    // Only AVX-512 has the tables. Elsewhere these are the polynomials again, at the widest vectors.
    [Fact]
    public void The_tables_match_the_library_functions()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            // Some arguments lie at the very edges of the tables' sixteenths.
            double x = 1300 * (random.NextDouble() - 0.5), edge = Math.ScaleB(1 + i % 16 / 16.0, i % 41 - 20);
            x = i % 3 == 0 ? (Math.Round(x) + 0.5) * Math.Log(2) / 16 : x;
            var u = i % 5 == 0 ? edge : i % 5 == 1 ? Math.BitDecrement(edge) : Math.Exp(x / (1 + i % 100));
            Lanes512 first = Lanes512.Of(-x), second = Lanes512.Of(x / 7), lanes = Lanes512.Of(u);
            new Exponential<Lanes512>().Negated(ref first, ref second);
            var log = Lookup.Serves<Lanes512>()
                ? new TableLog().Of(lanes)
                : VectorMath<Lanes512>.LogRatio(lanes, Lanes512.Of(1));

            Near(1, Lanes512.Largest(first) / Math.Exp(x), 2e-14 + 2e-16 * Math.Abs(x), $"exp {x}");
            Near(1, Lanes512.Largest(second) / Math.Exp(-x / 7), 2e-14 + 2e-16 * Math.Abs(x), $"exp {-x / 7}");
            Near(Math.Log(u), Lanes512.Largest(log), 3e-15, $"log {u}");
        }
    }

    // The expected values are R's qt, qgamma and qbeta.
    [Theory]
    [InlineData("student", 1.2, 0, 0.975, 8.64882651075)]
    [InlineData("student", 7, 0, 0.975, 2.36462425159)]
    [InlineData("student", 59, 0, 0.975, 2.00099537809)]
    [InlineData("student", 61, 0, 0.975, 1.99962358499)]
    [InlineData("student", 1e+06, 0, 0.975, 1.95996635681)]
    [InlineData("gamma", 0.05, 0, 0.025, 5.31566188991e-33)]
    [InlineData("gamma", 0.05, 0, 0.975, 0.567173761754)]
    [InlineData("gamma", 1, 0, 0.025, 0.0253178079843)]
    [InlineData("gamma", 1, 0, 0.975, 3.68887945411)]
    [InlineData("gamma", 40, 0, 0.025, 28.5765864418)]
    [InlineData("gamma", 40, 0, 0.975, 53.3142838658)]
    [InlineData("gamma", 1999, 0, 0.025, 1912.32062637)]
    [InlineData("gamma", 1999, 0, 0.975, 2087.57361136)]
    [InlineData("gamma", 2001, 0, 0.025, 1914.27679836)]
    [InlineData("gamma", 2001, 0, 0.975, 2089.61743945)]
    [InlineData("gamma", 4e+09, 0, 0.025, 3999876041.94)]
    [InlineData("gamma", 4e+09, 0, 0.975, 4000123959.95)]
    [InlineData("ratio", 0.5, 9, 0.025, 5.6096946856e-05)]
    [InlineData("ratio", 0.5, 9, 0.975, 0.332114025822)]
    [InlineData("ratio", 300, 20, 0.025, 9.93473361871)]
    [InlineData("ratio", 300, 20, 0.975, 24.8308813998)]
    [InlineData("ratio", 1500, 1e+07, 0.025, 0.000142503719884)]
    [InlineData("ratio", 1500, 1e+07, 0.975, 0.000157685788462)]
    [InlineData("ratio", 3, 5e+09, 0.025, 1.23734424562e-10)]
    [InlineData("ratio", 3, 5e+09, 0.975, 1.4449375343e-09)]
    [InlineData("ratio", 5e+09, 30, 0.025, 120051370.006)]
    [InlineData("ratio", 5e+09, 30, 0.975, 247024906.093)]
    [InlineData("ratio", 2500, 9000, 0.025, 0.265662248889)]
    [InlineData("ratio", 2500, 9000, 0.975, 0.290282482219)]
    public void Quantiles_hold_from_tiny_shapes_to_huge_ones(string kind, double a, double b, double p, double expected)
    {
        var actual = kind switch
        {
            "student" => Quantiles.Student(a, p),
            "gamma" => Quantiles.Gamma(a, p),
            _ => Quantiles.GammaRatio(a, b, p),
        };

        Near(1, actual / expected, 1e-6, kind);
    }

    [Fact]
    public void The_interval_of_a_level_holds_its_share_of_the_integrated_posterior()
    {
        double[] values = [3, 7, 4, 9, 6], weights = [1, 2, 0.5, 1, 1.5];
        double Squares(double mu) => values.Zip(weights, (y, w) => w * (y - mu) * (y - mu)).Sum();
        (SegmentModel Model, Func<double, double> Density)[] cases =
        [
            (new GaussianModel(2, 0.5, 6, 3),
                mu => Math.Pow(3 + 0.5 * (mu - 2) * (mu - 2) + Squares(mu), -(6 + 5 + 1) / 2.0)),
            (new GaussianMeanModel(2, 0.5, 3), mu => Math.Exp(-(0.5 * (mu - 2) * (mu - 2) + Squares(mu)) / 6)),
            (new PoissonModel(2, 0.5),
                mu => mu > 0 ? Math.Pow(mu, 1 + values.Sum()) * Math.Exp(-mu * (0.5 + weights.Sum())) : 0),
            (new NegativeBinomialModel(2, 3, 4),
                mu => mu > 0 ? Math.Pow(4 / (4 + mu), 2 + 20 + 1) * Math.Pow(mu / (4 + mu), 2 + values.Sum()) : 0),
        ];
        foreach (var (model, density) in cases)
        {
            var level = model.Level(values, model is NegativeBinomialModel ? [] : weights, 0.9);
            double Mass(double from, double to) =>
                MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(density, from, to, 20_000);

            Near(0.05, Mass(-60, level.Lower) / Mass(-60, 80), 1e-6, $"{model} lower");
            Near(0.05, Mass(level.Upper, 80) / Mass(-60, 80), 1e-6, $"{model} upper");
        }
    }
}
