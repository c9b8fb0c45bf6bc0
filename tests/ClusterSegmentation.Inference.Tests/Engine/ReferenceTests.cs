using System.Text.Json.Nodes;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>The files hold simulated profiles and their posteriors from an independent log-domain implementation.</summary>
public class ReferenceTests
{
    private static readonly string Folder = Repository.PathOf("tests", "ClusterSegmentation.Inference.Tests", "Engine", "Reference");

    public static IEnumerable<object[]> Cases =>
        from file in Directory.GetFiles(Folder, "*.json").Order()
        from kernel in KernelNames
        select new object[] { Path.GetFileNameWithoutExtension(file), kernel };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_quantity_matches_at_every_width(string name, string kernel)
    {
        var file = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, name + ".json")))!;

        // The reference itself rounds the large terms of these two.
        var tolerance = name is "poisson_deep" or "gaussian_mean_amplicon" ? 1e-6 : 1e-9;
        foreach (var prior in Enum.GetValues<SegmentationPrior>())
        {
            var expected = file["priors"]![prior.ToString().ToLowerInvariant()]!;
            var options = new InferenceOptions { Prior = prior, MaxSegments = (int)file["max_segments"]! };
            var actual = Run(new Problem(Numbers(file["values"]), Numbers(file["weights"]), Model(file), options), dense: true, kernel);

            Assert.Equal(kernel, actual.Kernel);
            Near(Numbers(expected["bic"]), actual.Models.Select(m => m.Bic), tolerance, "bic");
            Near(Numbers(expected["entropy"]), actual.Models.Select(m => m.Entropy), tolerance, "entropy");
            Near(Numbers(expected["icl"]), actual.Models.Select(m => m.Icl), tolerance, "icl");
            Near(Numbers(expected["bic_m"]), actual.Models.Select(m => m.BicM), tolerance, "bic_m");
            Near(Numbers(expected["probability"]), actual.Models.Select(m => m.Probability), tolerance, "probability");
            Assert.Equal((int)expected["selected_k"]!, actual.SelectedK);
            Assert.Equal(Numbers(expected["change_points"]), actual.ChangePoints.Select(c => (double)c.Index));
            foreach (var (interval, change) in expected["intervals"]!.AsArray().Zip(actual.ChangePoints))
            {
                Assert.Equal(((int)interval!["first_index"]!, (int)interval["last_index"]!), (change.Interval.FirstIndex, change.Interval.LastIndex));
                Near((double)interval["mass"]!, change.Interval.Mass, tolerance, "mass");
            }

            Near(Numbers(expected["segment_probability"]), actual.Segments.Select(s => s.Probability), tolerance, "segment probability");
            Near(Numbers(expected["change_probability"]), actual.ChangeProbability, tolerance, "change probability");
            Near(Numbers(expected["posterior_mean"]), actual.PosteriorMean, tolerance, "posterior mean");
        }
    }

    private static double[] Numbers(JsonNode? node) => [.. (node?.AsArray() ?? []).Select(number => (double)number!)];

    private static SegmentModel Model(JsonNode file)
    {
        double Hyper(string name) => (double)file["hyperparameters"]![name]!;
        return (string)file["model"]! switch
        {
            "gaussian" => new GaussianModel(Hyper("mu0"), Hyper("n0"), Hyper("nu0"), Hyper("s0")),
            "gaussian-mean" => new GaussianMeanModel(Hyper("mu0"), Hyper("n0"), Hyper("variance")),
            "poisson" => new PoissonModel(Hyper("alpha"), Hyper("beta")),
            _ => new NegativeBinomialModel(Hyper("alpha"), Hyper("beta"), Hyper("dispersion")),
        };
    }
}
