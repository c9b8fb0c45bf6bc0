using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>Reads what a picture needs from a result folder and draws it.</summary>
internal static class Plotter
{
    /// <param name="folder">The results.</param>
    /// <param name="request">What to draw.</param>
    /// <param name="warn">Is told what the picture lacks.</param>
    public static Figure Draw(ResultFolder folder, PlotRequest request, Action<string> warn)
    {
        if (request.Patient is { } patient)
        {
            return PatientFigure.Draw(folder, patient, request, warn);
        }

        var points = Read(folder, request, warn);
        if (points.DistinctBy(p => p.Profile.Row.Key.Chromosome).Count() > 1)
        {
            return GenomeFigure.Draw(folder, points, request);
        }

        if (points.Exists(p => p.Profile.Row.KBicM is null))
        {
            warn("The run had no need of bic_m on this profile. "
                + "To draw every criterion at every K, run with --engine dense.");
        }

        return ChromosomeFigure.Draw(folder, points, request);
    }

    /// <summary>The profiles of the request's sample that are in view. There is at least one.</summary>
    public static List<ProfilePoints> Read(ResultFolder folder, PlotRequest request, Action<string> warn)
    {
        var asked = request.Chromosome is null ? folder.ProfilesOf(request.Sample) : folder.ProfilesOf(request.Sample, request.Chromosome);
        if (!asked.Any(p => p.Ok))
        {
            throw new UserErrorException(
                $"There is nothing to draw: {asked[0].Key} "
                + (asked[0].IsMasked ? "has only masked bins." : $"failed. {asked[0].Error}"));
        }

        foreach (var failed in asked.Where(p => p.Failed))
        {
            warn($"{failed.Key} failed and is left out. {failed.Error}");
        }

        if (!folder.Complete)
        {
            warn("The run is unfinished, so chromosomes may be missing and the baseline may still move.");
        }

        if (!folder.HasRows(ResultTables.Posteriors.Name))
        {
            warn("The run stored no points (--posteriors none), so only segments and intervals are drawn.");
        }

        var window = request.Window ?? Interval.All;
        var keys = asked.Select(p => p.Key).ToHashSet();
        var profiles = folder.ReadSamples(request.Calls, [request.Sample]).Single().Profiles.Where(p => keys.Contains(p.Row.Key)).ToList();
        var shown = profiles.FindAll(p => window.Overlaps(p.Segments[0].Start, p.Segments[^1].End));
        if (shown.Count == 0)
        {
            throw new UserErrorException(
                $"Sample '{request.Sample}' has no points in the region. On {profiles[0].Row.Key.Chromosome} they lie from {profiles[0].Segments[0].Start} to {profiles[^1].Segments[^1].End}.");
        }

        var rows = folder.Read(ResultTables.Posteriors.Name, shown.Select(p => p.Row), ProfilePoints.Columns);
        return [.. DisplayScale.For(shown).Zip(rows, (scale, stored) => new ProfilePoints(scale, stored))];
    }
}
