namespace ClusterSegmentation.Analysis.Calling;

/// <summary>A sample's finished profiles, in genome order.</summary>
internal sealed record SampleResult(string Name, IReadOnlyList<ProfileSegments> Profiles);
