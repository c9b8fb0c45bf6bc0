using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>
/// Counts changes in windows. A change that a patient's samples were segmented to share is one event, so in each
/// window the patient counts as the sample that has the most.
/// </summary>
internal sealed class WindowTallies(
    ResultFolder folder, CohortChromosomes cohort, Dictionary<string, long> lengths, long width)
{
    private readonly Dictionary<string, Tally[]> tallies =
        lengths.ToDictionary(c => c.Key, c => new Tally[((c.Value - 1) / width) + 1]);

    private readonly Dictionary<(string Chromosome, int Window, string Patient), Joint> patients = [];

    /// <summary>Adds to the expected number of changes at a position.</summary>
    public void Expect(ProfileKey key, long position, double changes)
    {
        if (folder.JointPatientOf(key.Sample) is { } patient)
        {
            var samples = JointAt(key, position, patient).Expected;
            CollectionsMarshal.GetValueRefOrAddDefault(samples, key.Sample, out _) += changes;
            return;
        }

        tallies[cohort.Of(key)][Window(position)].Expected += changes;
    }

    /// <summary>Notes a reported change-point. Those of one sample must come in a row.</summary>
    public void Report(ProfileKey key, long position)
    {
        ref var tally = ref tallies[cohort.Of(key)][Window(position)];
        if (folder.JointPatientOf(key.Sample) is { } patient)
        {
            var joint = JointAt(key, position, patient);
            tally.Samples += joint.IsReported ? 0 : 1;
            joint.IsReported = true;
            return;
        }

        tally.Samples += tally.LastSample == key.Sample ? 0 : 1;
        tally.LastSample = key.Sample;
    }

    /// <summary>Every window, in genome order.</summary>
    public IEnumerable<BreakpointWindow> Windows()
    {
        var joint = patients.ToLookup(p => (p.Key.Chromosome, p.Key.Window), p => p.Value.Expected.Values.Max());
        return
            from chromosome in cohort.Names
            where tallies.ContainsKey(chromosome)
            from window in tallies[chromosome].Index()
            let before = window.Index * width
            let end = Math.Min(before + width, lengths[chromosome])
            let expected = window.Item.Expected + joint[(chromosome, window.Index)].Sum()
            select new BreakpointWindow(chromosome, before + 1, end, expected, window.Item.Samples);
    }

    private int Window(long position) => (int)(Math.Max(0, position - 1) / width);

    private Joint JointAt(ProfileKey key, long position, string patient) =>
        CollectionsMarshal.GetValueRefOrAddDefault(patients, (cohort.Of(key), Window(position), patient), out _)
            ??= new Joint();

    private record struct Tally(double Expected, int Samples, string? LastSample);

    /// <summary>One patient in one window.</summary>
    private sealed class Joint
    {
        /// <summary>By sample.</summary>
        public Dictionary<string, double> Expected { get; } = [];

        public bool IsReported { get; set; }
    }
}
