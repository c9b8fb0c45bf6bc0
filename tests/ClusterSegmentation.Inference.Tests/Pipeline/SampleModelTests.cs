namespace ClusterSegmentation.Inference.Tests.Pipeline;

public class SampleModelTests
{
    [Theory]
    [InlineData(ValueKind.Unknown)]
    [InlineData(ValueKind.Linear)]
    [InlineData(ValueKind.Count)]
    public void The_noise_of_a_lone_profile_is_that_of_its_result(ValueKind kind)
    {
        var values = Signals.Counts(1, 700, _ => 50);

        Assert.Equal(1, Runs.Segment(values, kind: kind).NoiseSd / Learn(kind, values).NoiseSd.Value, 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void Waves_are_measured_despite_steps_and_a_wild_chromosome(double waveSd)
    {
        var draws = new Draws(1);
        double[] Chromosome(int number) =>
            [.. Signals.Wavy(number, 12_800, waveSd / 0.2, 64).Select((value, i) => 0.2 * value + i / 4500 * number)];
        var sample = Learn(ValueKind.Unknown, [.. Enumerable.Range(0, 4).Select(Chromosome), draws.Steps(3, (300, 0))]);

        Assert.InRange(sample.NoiseSd.Value, 0.195, 0.21);

        // Waves that last about 64 points give adjacent means of 64 a contrast of 0.58 of their sd.
        // The tallest pass for steps, which lowers it.
        Assert.InRange(sample.WaveSd.Value, 0.4 * waveSd, 0.01 + 0.6 * waveSd);
    }

    [Fact]
    public void Profiles_that_cannot_be_segmented_are_passed_over()
    {
        var good = Signals.Counts(1, 100, _ => 50);
        double[][] bad = [[], [1, -1], [1, double.NaN], [0.5]];
        var sample = Learn(ValueKind.Count, [.. bad, good]);

        Assert.Equal(Learn(ValueKind.Count, good).ToNumbers(), sample.ToNumbers());
        Assert.Null(Learn(ValueKind.Count, bad).NoiseSd);
        Assert.Null(SampleModel.Learn([new(good, good.AsMemory(1), ValueKind.Log2)], new(), default).NoiseSd);
    }

    [Fact]
    public void A_mix_of_scales_gets_a_warning()
    {
        var values = Signals.Counts(1, 100, _ => 50);
        ProfileValues[] mixed = [new(values, default, ValueKind.Count), new(values, default, ValueKind.Linear)];

        Assert.EndsWith("count, log2.", Assert.Single(SampleModel.Learn(mixed, new(), default).Warnings));
    }

    [Fact]
    public void A_model_travels_as_numbers()
    {
        var values = Signals.Counts(1, 700, place => place < 0.5 ? 50 : 80);
        SampleModel[] models = [Learn(ValueKind.Count), Learn(ValueKind.Count, values), Learn(ValueKind.Log2, values)];

        Assert.All(models, model => Assert.Equal(model, SampleModel.FromNumbers(model.ToNumbers())));
        Assert.Throws<ArgumentException>(() => SampleModel.FromNumbers([1]));
        Assert.Throws<ArgumentException>(() => SampleModel.FromNumbers([-1, .. models[1].ToNumbers()[1..]]));
    }

    private static SampleModel Learn(ValueKind kind, params double[][] profiles) =>
        SampleModel.Learn([.. profiles.Select(values => new ProfileValues(values, default, kind))], new(), default);
}
