using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>
/// A stretch of the genome and how often the cohort changes in it. Samples that were segmented together count as one.
/// </summary>
/// <param name="Chromosome">As the first sample spells it.</param>
/// <param name="Start">The first base, from 1.</param>
/// <param name="End">The last base.</param>
/// <param name="ExpectedChanges">The expected number of real changes here, over all samples.</param>
/// <param name="Samples">How many samples have a reported change-point here.</param>
internal sealed record BreakpointWindow(
    string Chromosome, long Start, long End, double ExpectedChanges, int Samples);

/// <summary>Finds where a cohort's change-points gather.</summary>
internal static class RecurrentBreakpoints
{
    public const long DefaultWindow = 1_000_000;

    private const int MostWindows = 5_000_000;
    private const int FewestWindows = 20;

    /// <summary>
    /// Every window from each chromosome's first base to its last point, in genome order. With no width given it is
    /// <see cref="DefaultWindow"/>, or a smaller power of ten for a small genome. A change-point counts as its
    /// existence, spread by its location's posterior, or at its best position if that is not stored.
    /// </summary>
    public static IReadOnlyList<BreakpointWindow> Compute(
        ResultFolder folder, long? windowBases = null, IEnumerable<string>? samples = null)
    {
        var profiles = folder.Finished(samples);
        var cohort = samples is null ? folder.Cohort : folder.CohortOf(samples);
        var stored = profiles.OrderBy(p => p.File, StringComparer.Ordinal).ToList();
        var lengths = new Dictionary<string, long>();
        foreach (var rows in folder.Read(ResultTables.Segments.Name, stored, "end"))
        {
            var chromosome = cohort.Of(rows.Key);
            foreach (var end in rows.Integers("end"))
            {
                lengths[chromosome] = Math.Max(end, lengths.GetValueOrDefault(chromosome, 1));
            }
        }

        var width = windowBases ?? FittingWidth(lengths.Values.DefaultIfEmpty().Max());
        if (width < 1 || lengths.Values.Sum(length => (double)length / width) > MostWindows)
        {
            throw new UserErrorException(
                $"--window {width} must be positive and give at most {MostWindows:N0} windows. Use a wider one.");
        }

        var tallies = new WindowTallies(folder, cohort, lengths, width);
        var hasPosteriors = folder.HasRows(ResultTables.Posteriors.Name);
        double Weight(ChangePointRow change) => folder.IsGivenK ? 1 : change.Existence ?? 1;
        foreach (var rows in folder.Read(ResultTables.ChangePoints.Name, profiles, ChangePointRow.Columns))
        {
            foreach (var change in ChangePointRow.From(rows))
            {
                tallies.Expect(rows.Key, change.Position, hasPosteriors ? 0 : Weight(change));
                tallies.Report(rows.Key, change.Position);
            }
        }

        const string Version = ResultTables.ResultsVersionColumn;
        var changing = stored.FindAll(p => hasPosteriors && p.SelectedK > 1);
        var weighed = folder.Read(ResultTables.Profiles.Name, changing, Version)
            .Where(row => !folder.IsGivenK && row.Texts(Version)[0] != Versions.FirstResults)
            .Select(row => row.Key)
            .ToHashSet();
        foreach (var (key, position, share) in RealChanges(folder, changing.FindAll(p => weighed.Contains(p.Key))))
        {
            tallies.Expect(key, position, share);
        }

        // Where changes have no existence to be weighed by, the probabilities given K stand in.
        var givenK = changing.Where(p => !weighed.Contains(p.Key));
        foreach (var rows in folder.Read(ResultTables.Posteriors.Name, givenK, "start", "change_probability"))
        {
            var starts = rows.Integers("start");
            var probabilities = rows.Reals("change_probability");
            for (var i = 0; i < rows.Count; i++)
            {
                tallies.Expect(rows.Key, starts[i], probabilities[i]);
            }
        }

        return [.. tallies.Windows()];
    }

    /// <summary>
    /// The windows with the most expected changes. Those with less than a hundredth of one are left out.
    /// </summary>
    public static IReadOnlyList<BreakpointWindow> Top(IEnumerable<BreakpointWindow> windows, int count) =>
    [
        .. windows.Where(w => w.ExpectedChanges >= 0.01)
            .OrderByDescending(w => Math.Round(w.ExpectedChanges, 6))
            .Take(count),
    ];

    /// <summary>For each place of each change, the probability that the change is real and lies there.</summary>
    private static IEnumerable<(ProfileKey Key, long Position, double Share)> RealChanges(
        ResultFolder folder, List<ProfileRow> profiles)
    {
        var changes = folder.Read(ResultTables.ChangePoints.Name, profiles, ChangePointRow.Columns);
        var places =
            folder.Read(ResultTables.ChangePointPosteriors.Name, profiles, "number", "position", "probability");
        foreach (var (rows, listed) in changes.Zip(places))
        {
            var byNumber = Enumerable.Range(0, listed.Count).ToLookup(
                i => listed.Integers("number")[i],
                i => (Position: listed.Integers("position")[i], Probability: listed.Reals("probability")[i]));
            foreach (var change in ChangePointRow.From(rows))
            {
                // The places that are too improbable to be listed are shared among the others.
                var scale = (change.Existence ?? 1) / byNumber[change.Number].Sum(place => place.Probability);
                foreach (var (position, probability) in byNumber[change.Number])
                {
                    yield return (rows.Key, position, scale * probability);
                }
            }
        }
    }

    private static long FittingWidth(long longest)
    {
        var width = DefaultWindow;
        while (width > 1 && longest / width < FewestWindows)
        {
            width /= 10;
        }

        return width;
    }
}
