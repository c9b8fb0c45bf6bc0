using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Which of a folder's samples belong together.</summary>
internal static class Patients
{
    public static string? PatientOf(this ResultFolder folder, string sample) =>
        folder.Run.Patients?.GetValueOrDefault(sample);

    /// <summary>Its patient if their samples were segmented together, so that each rests on the others' data.</summary>
    public static string? JointPatientOf(this ResultFolder folder, string sample) =>
        folder.IsJoint ? folder.PatientOf(sample) : null;

    public static IReadOnlyList<string> SamplesOfPatient(this ResultFolder folder, string patient)
    {
        if (folder.Samples.Where(sample => folder.PatientOf(sample) == patient).ToList() is [_, ..] samples)
        {
            return samples;
        }

        var known = folder.Samples.Select(folder.PatientOf).OfType<string>().Distinct().ToList();
        throw new UserErrorException(
            $"{folder.Path} has no results for patient '{patient}'{(folder.Complete ? "" : " yet")}. "
            + (known.Count > 0
                ? $"Its patients are {MessageText.List(known)}."
                : "Patients are named by the patient column of run --sample-sheet."));
    }
}
