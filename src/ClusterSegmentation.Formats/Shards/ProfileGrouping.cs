using System.Runtime.InteropServices;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>Gathers a row group's rows by profile, keeping their order within each.</summary>
internal sealed class ProfileGrouping
{
    private readonly List<(int Sample, int Chromosome, int Rows)> profiles = [];
    private readonly List<(int Profile, int First, int Rows)> runs = [];

    /// <param name="samples">Each row's sample, negative where it has none.</param>
    /// <param name="chromosomes">Each row's chromosome, likewise.</param>
    public ProfileGrouping(ReadOnlySpan<int> samples, ReadOnlySpan<int> chromosomes)
    {
        var numbers = new Dictionary<(int, int), int>();
        for (int first = 0, next; first < samples.Length; first = next)
        {
            var (sample, chromosome) = (samples[first], chromosomes[first]);
            for (next = first + 1; next < samples.Length && samples[next] == sample && chromosomes[next] == chromosome;)
            {
                next++;
            }

            if (sample < 0 || chromosome < 0)
            {
                Unplaced += next - first;
                continue;
            }

            if (!numbers.TryGetValue((sample, chromosome), out var profile))
            {
                numbers.Add((sample, chromosome), profile = profiles.Count);
                profiles.Add((sample, chromosome, 0));
            }

            CollectionsMarshal.AsSpan(profiles)[profile].Rows += next - first;
            runs.Add((profile, first, next - first));
        }
    }

    /// <summary>In order of first appearance.</summary>
    public IReadOnlyList<(int Sample, int Chromosome, int Rows)> Profiles => profiles;

    /// <summary>Rows that belong to no profile.</summary>
    public int Unplaced { get; }

    /// <summary>A column with the rows of each of <see cref="Profiles"/> together.</summary>
    public T[] Arrange<T>(T[] column)
    {
        if (runs.Count == profiles.Count && Unplaced == 0)
        {
            return column;
        }

        var offsets = new int[profiles.Count];
        for (var profile = 1; profile < offsets.Length; profile++)
        {
            offsets[profile] = offsets[profile - 1] + profiles[profile - 1].Rows;
        }

        var arranged = new T[column.Length - Unplaced];
        foreach (var (profile, first, rows) in runs)
        {
            column.AsSpan(first, rows).CopyTo(arranged.AsSpan(offsets[profile]));
            offsets[profile] += rows;
        }

        return arranged;
    }
}
