namespace ClusterSegmentation.Benchmarks;

/// <summary>A measurement that prints its figures as Markdown.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    Task RunAsync(string[] arguments);
}
