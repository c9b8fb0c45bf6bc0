namespace ClusterSegmentation.Inference.Joint;

/// <summary>One chromosome of a patient, with each sample prepared and drafted on its own.</summary>
internal sealed class SampleFits
{
    /// <exception cref="ArgumentException">The profiles do not fit the models or a grid.</exception>
    public SampleFits(
        IReadOnlyList<GridProfile> profiles,
        IReadOnlyList<SampleModel> models,
        SegmenterSettings settings,
        CancellationToken cancellation)
    {
        if (profiles.Count != models.Count)
        {
            throw new ArgumentException(
                $"There are {profiles.Count} profiles and {models.Count} samples. Give one profile for each sample.");
        }

        Fits = new ProfileFit?[profiles.Count];
        Errors = new ProfileException?[profiles.Count];
        foreach (var (s, profile) in profiles.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            profile.Check();
            try
            {
                Fits[s] = new ProfileFit(profile.Values, models[s], settings, cancellation);
            }
            catch (ProfileException error)
            {
                Errors[s] = error;
            }
        }

        // Sums over samples round by their order, so that is set by the samples themselves.
        var byNumbers = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        SampleOfMember =
        [
            .. Enumerable.Range(0, profiles.Count).Where(s => Fits[s]?.Draft is not null)
                .OrderBy(s => models[s].ToNumbers(), byNumbers),
        ];

        // Places that only a failed sample has are no part of the grid.
        var used = SampleOfMember.Aggregate(Array.Empty<int>(), (all, s) => Union(all, profiles[s].Places.Span));
        GridLength = used.Length;
        Members = Array.ConvertAll(
            SampleOfMember, s => new Member(Fits[s]!.Draft!, Renumbered(profiles[s].Places, used), GridLength));
    }

    /// <summary>For each sample, null if it failed.</summary>
    public ProfileFit?[] Fits { get; }

    /// <summary>For each sample, null unless it failed.</summary>
    public ProfileException?[] Errors { get; }

    /// <summary>The samples that have a draft.</summary>
    public Member[] Members { get; }

    public int[] SampleOfMember { get; }

    public int GridLength { get; }

    public Member MemberOf(int sample) => Members[Array.IndexOf(SampleOfMember, sample)];

    private static int[] Union(int[] these, ReadOnlySpan<int> those)
    {
        // Few places are new once some samples are in.
        List<int> added = [];
        var known = 0;
        foreach (var place in those)
        {
            while (known < these.Length && these[known] < place)
            {
                known++;
            }

            if (known == these.Length || these[known] > place)
            {
                added.Add(place);
            }
        }

        if (added.Count == 0)
        {
            return these;
        }

        int[] union = [.. these, .. added];
        Array.Sort(union);
        return union;
    }

    private static ReadOnlyMemory<int> Renumbered(ReadOnlyMemory<int> given, int[] used)
    {
        if (used[^1] == used.Length - 1)
        {
            return given;
        }

        var places = given.Span;
        var ranks = new int[places.Length];
        for (int i = 0, rank = 0; i < places.Length; i++)
        {
            while (used[rank] < places[i])
            {
                rank++;
            }

            ranks[i] = rank;
        }

        return ranks;
    }
}
