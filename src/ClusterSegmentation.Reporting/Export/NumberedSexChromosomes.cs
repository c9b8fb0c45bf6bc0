using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>The readers of <c>.seg</c> take 24 for the human Y, but in Affymetrix's files it is X.</summary>
/// <param name="isHuman">Whether the reader knows no other species.</param>
internal sealed class NumberedSexChromosomes(bool isHuman)
{
    private readonly List<string> renamed = [];
    private readonly List<string> doubtful = [];

    /// <summary>The sample's chromosomes that must be written as X or Y, each with its letter.</summary>
    public Dictionary<string, string> Misleading(SampleResult sample)
    {
        var names = sample.Profiles.Select(p => p.Row.Key.Chromosome).Distinct().ToList();
        var numbers = names.Select(ChromosomeNames.Number).ToHashSet();
        var endOf24 = sample.Profiles.Where(p => ChromosomeNames.Number(p.Row.Key.Chromosome) == 24)
            .Select(p => p.Segments[^1].End)
            .DefaultIfEmpty()
            .Max();
        var skips23 = ChromosomeNames.NumberOfX(names, endOf24) == 24;

        // Without its chromosome 22, a sample may be a few chromosomes of another species.
        if (skips23 && (isHuman || numbers.Contains(22)))
        {
            renamed.Add(sample.Name);
            return names.Where(name => ChromosomeNames.Letter(name, 24) is not null)
                .ToDictionary(name => name, name => ChromosomeNames.Letter(name, 24)!);
        }

        if (skips23 || (isHuman && endOf24 > ChromosomeNames.LongestY))
        {
            doubtful.Add(sample.Name);
        }

        return [];
    }

    public void Report(Action<string> warn)
    {
        if (renamed.Count > 0)
        {
            warn($"Chromosome 24 is written as X, and 25 as Y, in {MessageText.List(renamed)}: there is no 23, as in "
                + "Affymetrix's numbering.");
        }

        if (doubtful.Count > 0)
        {
            warn($"Chromosome 24 of {MessageText.List(doubtful)} will be read as the human Y, but is too long for it "
                + "or is followed by a 25. If it is X, call it so in the input.");
        }
    }
}
