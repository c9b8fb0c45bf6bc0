using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>What every export starts from.</summary>
/// <param name="Folder">The results.</param>
/// <param name="Output">Where the rows go.</param>
/// <param name="Warn">Takes sentences for the user.</param>
internal sealed record ExportJob(ResultFolder Folder, TabbedWriter Output, Action<string> Warn)
{
    public IReadOnlyList<string> Samples { get; init; } = Folder.Samples;

    public CallSettings Calls { get; init; } = new();

    /// <summary>The lengths to clip to, if the user gave any.</summary>
    public ChromosomeLengths? Genome { get; init; }

    /// <summary>The chromosomes on which the samples meet.</summary>
    public CohortChromosomes FindCohort() => Folder.CohortOf(Samples);

    /// <summary>Says what was assumed about the scale. Every export that states a log2 ratio rests on it.</summary>
    public void StateAssumptions()
    {
        var isScaleGiven = Folder.Run.Settings.GetValueOrDefault("scale", "auto") != "auto";
        ScaleAssumptions.Of(Folder.Run.Inputs, isScaleGiven).ToList().ForEach(Warn);
        var unknown = Folder.Finished(Samples).Where(p => p is { InputScale: null, IsLinear: false });
        if (unknown.Select(p => p.Key.Sample).Distinct().ToList() is { Count: > 0 } samples)
        {
            Warn(ScaleAssumptions.OfUnknown(samples));
        }
    }

    public IReadOnlyDictionary<string, string> SampleNames(Func<string, string> spell) =>
        SafeText.Spellings("sample", Samples, spell, Warn);

    public IReadOnlyDictionary<string, string> ChromosomeNames(Func<string, string> spell) =>
        SafeText.Spellings("chromosome", Folder.Chromosomes, spell, Warn);
}
