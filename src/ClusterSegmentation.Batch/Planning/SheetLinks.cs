using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>Gives samples what the sample sheet says of them, and finds what in it fits no sample.</summary>
internal sealed class SheetLinks
{
    /// <param name="sheet">The sheet.</param>
    /// <param name="samples">Those that have points.</param>
    /// <param name="alleleRows">The marked names of the rows of <c>--alleles</c>. A normal may have only those.</param>
    /// <param name="settings">The run's.</param>
    public SheetLinks(
        SampleSheet sheet, IReadOnlyDictionary<string, Sample> samples, string[] alleleRows, RunSettings settings)
    {
        var withAlleles = alleleRows.Select(AlleleFiles.SampleOf).ToHashSet();
        foreach (var row in sheet.Rows.Values.Where(row => samples.ContainsKey(row.Sample) && settings.Corrects))
        {
            var sample = samples[row.Sample];
            sample.Sex = row.Sex;
            sample.Normal = row.Normal is null ? null : samples.GetValueOrDefault(row.Normal);
            if (row.Normal is not null && sample.Normal is null && !withAlleles.Contains(row.Normal))
            {
                sample.Problem = $"{sheet.Path} gives it the normal {MessageText.Quote(row.Normal)}, which is in no "
                    + "input. Add that sample, or correct the sheet.";
            }
        }

        Patients = sheet.Rows.Values
            .Where(row => row.Patient is not null && samples.ContainsKey(row.Sample))
            .ToDictionary(row => row.Sample, row => row.Patient!);
        var isJoint = settings is { IsJoint: true, Segmenter.Preset: Preset.CopyNumber };
        foreach (var members in Patients.GroupBy(
            each => each.Value, each => each.Key).Where(m => isJoint && m.Count() > 1))
        {
            var patient = new Patient(members.Key, [.. members.Order(StringComparer.Ordinal).Select(n => samples[n])]);
            patient.Samples.ToList().ForEach(sample => sample.Patient = patient);
        }

        var normals = sheet.Rows.Values.Select(row => row.Normal).OfType<string>().Distinct().ToList();
        OnlyNormals = normals.FindAll(name => !sheet.Rows.ContainsKey(name) && samples.ContainsKey(name));
        var unmatched = sheet.Rows.Keys.Union(normals.Where(name => !withAlleles.Contains(name)))
            .Where(name => !samples.ContainsKey(name)).ToList();
        var unlisted = samples.Keys.Except(sheet.Rows.Keys).Except(normals).ToList();
        if (unmatched.Count > 0)
        {
            Warnings.Add(
                $"{sheet.Path} names {MessageText.List(unmatched)}, which no input has. "
                + (unlisted.Count > 0 ? $"The samples that it does not name are {MessageText.List(unlisted)}. " : "")
                + "Names must match exactly.");
        }

        if (sheet.Unused.Count > 0)
        {
            Warnings.Add($"{sheet.Path}: not used: {MessageText.List(sheet.Unused)}.");
        }
    }

    /// <summary>The samples that serve as normals and have no row of their own, so they are not segmented.</summary>
    public List<string> OnlyNormals { get; }

    public Dictionary<string, string> Patients { get; }

    public List<string> Warnings { get; } = [];
}
