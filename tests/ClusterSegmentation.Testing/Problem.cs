using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Testing;

/// <summary>Everything that one posterior depends on.</summary>
public sealed record Problem(double[] Values, double[] Weights, SegmentModel Model, InferenceOptions Options)
{
    public Posterior Solve() => ExactPosterior.Compute(Values, Weights, Model, Options);

    public Problem With(Func<InferenceOptions, InferenceOptions> change) => this with { Options = change(Options) };
}
