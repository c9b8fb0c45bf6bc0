using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Learns from all of a patient's samples, and gives each its part of what was learnt.</summary>
internal static class PatientLearning
{
    public static IEnumerable<LoadedSample> Learn(
        string name, List<LoadedSample> samples, StageContext context)
    {
        var stretches = PatientGrid.Stretches(samples.ConvertAll(sample => sample.Profiles));
        var grids = stretches.ConvertAll(PatientGrid.Of);
        var model = PatientModel.Learn(
            [.. samples.Select((_, place) => grids.ConvertAll(grid => grid[place]))],
            context.Settings.OfPreparedProfiles,
            context.Cancel);
        var numbers = new Numbers { Values = { model.ToNumbers() } };
        return samples.Select((sample, place) => sample with
        {
            Model = model.Samples[place],
            Warnings = [.. sample.Warnings, .. model.Samples[place].Warnings],
            Patient = new PatientShare { Name = name, Model = numbers, Place = place },
            Stretches = stretches.Index()
                .Where(stretch => stretch.Item[place] is not null)
                .ToDictionary(stretch => stretch.Item[place]!.Key, stretch => stretch.Index + 1),
        });
    }
}
