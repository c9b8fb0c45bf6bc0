namespace ClusterSegmentation.Inference.Learning;

/// <summary>A quick segmentation of a sample, for fits that must allow for its gains and losses.</summary>
internal static class Sketch
{
    /// <summary>For each profile of finite logarithms, the boundary after each piece of its draft.</summary>
    public static int[][] Ends(IReadOnlyList<ProfileValues> profiles, CancellationToken cancellation)
    {
        var settings = new SegmenterSettings();
        List<ScaledProfile> scaled = [.. profiles.Select(profile => ScaledProfile.Of(profile, settings))];
        var noise = PointNoise.Measure(scaled, settings);
        var drafts = scaled.ConvertAll(
            profile => new Draft(new RunningSums(new PreparedProfile(profile, noise, settings), noise)));
        SampleModel.Learn(noise, drafts, cancellation);
        return [.. drafts.Select(draft => Array.ConvertAll(draft.Pieces, piece => piece.End))];
    }
}
