using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>Simulated patients, whose samples are segmented alone and together. Levels are in noise sd.</summary>
internal static class PatientStudy
{
    private const int Chromosomes = 20;
    private const double NoiseSd = 0.2;

    private static readonly SegmenterSettings Settings = new();

    private static readonly Patient[] Patients =
    [
        new(20, "Flat", (_, _) => 0),
        new(8, "A step of 0.25 in all, between two runs of 300 points", (_, i) => i / 300 * 0.25, Points: 600),
        new(8, "Five such steps, up and down", (_, i) => i / 300 % 2 * 0.25),
        new(4, "A step of 2 in three", (sample, i) => sample < 3 && i >= 900 ? 2 : 0),
        new(20, "A step of 1 in one", (sample, i) => sample == 0 && i >= 900 ? 1 : 0),
        new(4, "A step of 2 in all, and 6 points down by 5 in one", (sample, i) =>
            i < 500 ? 2 : sample == 0 && i is >= 1200 and < 1206 ? -5 : 0),
        new(5, "Shared waves of 2, and a step of 12 in all", (_, i) => i < 600 ? 12 : 0, Waves: 2),
        new(5, "The same with a step of 4 in one", (sample, i) =>
            i < 600 ? 12 : sample == 0 && i >= 1200 ? 4 : 0, Waves: 2),
    ];

    public static void Run()
    {
        Console.WriteLine("| Samples | Signal | True | Alone: found, false | Together: found, false |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var patient in Patients)
        {
            var samples = Enumerable.Range(0, patient.Samples).Select(patient.Draw).ToArray();
            var truths = Enumerable.Range(0, patient.Samples).Select(patient.Changes).ToArray();
            Console.WriteLine(
                $"| {patient.Samples} | {patient.Signal} | {Chromosomes * truths.Sum(truth => truth.Length)} "
                + $"| {Score(samples.Select(Alone), truths)} | {Score(Together(samples), truths)} |");
        }
    }

    private static IEnumerable<ProfileResult> Alone(GridProfile[] sample)
    {
        var model = SampleModel.Learn([.. sample.Select(profile => profile.Values)], Settings, default);
        return sample.Select(profile => Segmenter.Segment(profile.Values, model, Settings, default));
    }

    private static IEnumerable<IEnumerable<ProfileResult>> Together(GridProfile[][] samples)
    {
        var model = PatientModel.Learn(samples, Settings, default);
        var outcomes = Enumerable.Range(0, Chromosomes)
            .Select(c => JointSegmenter.Segment([.. samples.Select(sample => sample[c])], model, Settings, default))
            .ToList();
        return samples.Select((_, s) => outcomes.Select(chromosome => chromosome[s].Result!));
    }

    private static string Score(IEnumerable<IEnumerable<ProfileResult>> samples, int[][] truths)
    {
        int found = 0, reported = 0;
        foreach (var (results, truth) in samples.Zip(truths))
        {
            foreach (var result in results)
            {
                reported += result.ChangePoints.Count;
                found += KnownStudy.Hits([.. result.ChangePoints.Select(change => change.Index - 1)], truth);
            }
        }

        return $"{found}, {reported - found}";
    }

    /// <param name="Samples">Their number.</param>
    /// <param name="Signal">In words.</param>
    /// <param name="Level">By sample and point.</param>
    /// <param name="Waves">The sd of a wave that all samples share, with a memory of 4 to 256 points.</param>
    /// <param name="Points">In each chromosome.</param>
    private sealed record Patient(
        int Samples, string Signal, Func<int, int, double> Level, double Waves = 0, int Points = 1800)
    {
        public int[] Changes(int sample) =>
            [.. Enumerable.Range(1, Points - 1).Where(i => Level(sample, i) != Level(sample, i - 1))];

        public GridProfile[] Draw(int sample) => [.. Enumerable.Range(0, Chromosomes).Select(c => Draw(sample, c))];

        private GridProfile Draw(int sample, int chromosome)
        {
            double[][] waves =
                [.. Enumerable.Range(1, 4).Select(k => Signals.Wavy(4 * chromosome + k, Points, 2, Math.Pow(4, k)))];
            var noise = Signals.Gaussian(1000 + Chromosomes * sample + chromosome, Points, _ => 0);
            int[] places = [.. Enumerable.Range(0, Points)];
            double Value(int i) => Level(sample, i) + noise[i] + Waves / 4 * waves.Sum(wave => wave[i]);
            var values = Array.ConvertAll(places, i => NoiseSd * Value(i));
            return new GridProfile(new ProfileValues(values, default, ValueKind.Log2), places);
        }
    }
}
