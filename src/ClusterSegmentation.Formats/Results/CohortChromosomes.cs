using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>
/// The chromosomes on which samples meet. Where they spell one differently, its first spelling names it for all.
/// </summary>
internal sealed class CohortChromosomes
{
    /// <summary>PLINK's number for the mitochondrion, the highest that any tool gives a human chromosome.</summary>
    private const int HighestHuman = 26;

    private readonly Dictionary<string, int?> numbersOfX;
    private readonly Dictionary<string, string> nameOfKey = [];
    private readonly Dictionary<string, string> keys;
    private readonly bool mixesLetters;

    /// <param name="order">Every spelling, in the input's order.</param>
    /// <param name="profiles">The samples' profiles.</param>
    public CohortChromosomes(IReadOnlyList<string> order, IEnumerable<ProfileKey> profiles)
    {
        var bySample = profiles.GroupBy(key => key.Sample, key => key.Chromosome)
            .ToDictionary(sample => sample.Key, sample => sample.ToHashSet());
        var present = bySample.Values.SelectMany(names => names).ToHashSet();

        // Two names within one sample were segmented apart, so they stay apart.
        var split = bySample.Values
            .SelectMany(names => names.CountBy(ChromosomeNames.Key).Where(key => key.Value > 1), (_, key) => key.Key)
            .ToHashSet();
        keys = present.ToDictionary(
            name => name, name => ChromosomeNames.Key(name) is var key && split.Contains(key) ? $"\t{name}" : key);

        // Cattle have a chromosome 23 as well as an X, so a number is a letter only in a cohort that could be human.
        static int Highest(IEnumerable<string> names) => names.Max(ChromosomeNames.Number) ?? 0;
        var lettered = bySample.Values.Where(names => names.Any(name => keys[name] == "X")).ToList();
        mixesLetters = lettered.Count > 0 && lettered.TrueForAll(names => Highest(names) < 23)
            && Highest(present) <= HighestHuman;
        numbersOfX = bySample.ToDictionary(sample => sample.Key, sample => ChromosomeNames.NumberOfX(sample.Value));

        foreach (var name in order.Where(present.Contains))
        {
            nameOfKey.TryAdd(keys[name], name);
        }

        var used = bySample.SelectMany(sample => sample.Value, (sample, name) => Of(sample.Key, name)).ToHashSet();
        Names = [.. order.Where(used.Contains)];
    }

    /// <summary>In the input's order.</summary>
    public IReadOnlyList<string> Names { get; }

    public string Of(ProfileKey profile) => Of(profile.Sample, profile.Chromosome);

    /// <summary>X or Y if the profile's chromosome is a number that would stand for that in a human sample.</summary>
    public string? LetterOf(ProfileKey profile) =>
        ChromosomeNames.Letter(profile.Chromosome, numbersOfX[profile.Sample]);

    private string Of(string sample, string chromosome) =>
        mixesLetters && ChromosomeNames.Letter(chromosome, numbersOfX[sample]) is { } letter
        && nameOfKey.TryGetValue(letter, out var name)
            ? name
            : nameOfKey[keys[chromosome]];
}
