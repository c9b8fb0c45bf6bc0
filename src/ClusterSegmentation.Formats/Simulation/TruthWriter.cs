using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>Writes a simulation's true segments and purities, and its sample sheet if it has one.</summary>
internal sealed class TruthWriter(string folder, bool alleles) : IDisposable
{
    private readonly StreamWriter segments = Create(
        folder,
        "segments.tsv",
        "sample chromosome first_index last_index start end mean copy_number"
        + (alleles ? " minor_copy_number minor_fraction" : ""));

    private readonly StreamWriter purities = Create(folder, "purities.tsv", "sample purity");
    private StreamWriter? sheet;
    private string? sample;

    public void Add(SimulatedProfile profile)
    {
        if (profile.IsNormal)
        {
            return;
        }

        foreach (var segment in profile.Truth)
        {
            var (first, last, mean, copies) = segment;
            segments.WriteLine(
                $"{profile.Sample}\t{profile.Chromosome}\t{first}\t{last}\t{profile.Position(first)}\t"
                + $"{profile.Position(last)}\t{mean:0.######}\t{copies}"
                + (alleles ? $"\t{segment.MinorCopyNumber}\t{segment.MinorFraction:0.######}" : ""));
        }

        if (profile.Sample != sample)
        {
            sample = profile.Sample;
            purities.WriteLine($"{sample}\t{profile.Purity:0.####}");
            if (profile.Sheet is { } row)
            {
                sheet ??= Create(folder, Simulator.SheetFile, "sample patient normal sex");
                var sex = new CorrectionRecord { Sex = row.Sex }.SexName;
                sheet.WriteLine($"{sample}\t{row.Patient}\t{row.Normal}\t{sex}");
            }
        }
    }

    public void Dispose()
    {
        segments.Dispose();
        purities.Dispose();
        sheet?.Dispose();
    }

    private static StreamWriter Create(string folder, string name, string columns)
    {
        var writer = new StreamWriter(Path.Combine(folder, name)) { NewLine = "\n" };
        writer.WriteLine(columns.Replace(' ', '\t'));
        return writer;
    }
}
