using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Settings;

/// <summary>
/// The inference options as text: one spelling for the command line, <c>run.json</c> and the workers.
/// </summary>
internal static class InferenceText
{
    private const string Auto = "auto";
    private const string FromPreset = "preset";
    private const string PoissonPrefix = "poisson:";

    public static SegmenterSettings Parse(OptionSource options)
    {
        var settings = new SegmenterSettings
        {
            Preset = options.Choice<Preset>("preset"),
            Model = options.Choice<ModelChoice>("model"),
            Hyperparameters = ParseHyperparameters(options("hyper") ?? ""),
            Scale = options.Choice<ScaleChoice>("scale"),
            MinStep = options.Number("min-step", FromPreset),
            Clip = options.Number("clip", FromPreset),
            VarianceRatio = options.Number("variance-ratio", FromPreset),
            Floor = options.Number("floor", FromPreset),
            Inference = new InferenceOptions
            {
                Prior = options.Choice<SegmentationPrior>("prior"),
                PoissonKMean = ParseKPrior(options("k-prior")),
                Criterion = options.Choice<Criterion>("criterion"),
                MaxSegments = options.Whole("max-segments", Auto),
                Segments = options.Whole("segments", Auto),
                Credibility = options.Number("credibility") ?? new InferenceOptions().Credibility,
                Engine = options.Choice<EngineChoice>("engine"),
                SegmentPosteriors = options.Choice<PosteriorDetail>("posteriors") == PosteriorDetail.Full,
                PointPosteriors = options.Choice<PosteriorDetail>("posteriors") != PosteriorDetail.None,
            },
        };
        try
        {
            settings.Validate();
        }
        catch (ArgumentException e)
        {
            throw new UserErrorException(e.Message, e);
        }

        return settings;
    }

    /// <summary>Equal settings give equal text, however they were typed.</summary>
    public static Dictionary<string, string> Describe(SegmenterSettings settings, PosteriorDetail posteriors) => new()
    {
        ["preset"] = OptionText.Spell(settings.Preset),
        ["model"] = OptionText.Spell(settings.Model),
        ["hyper"] = string.Join(
            ',', settings.Hyperparameters
                .OrderBy(h => h.Key, StringComparer.Ordinal)
                .Select(h => $"{h.Key}={OptionText.Spell(h.Value)}")),
        ["prior"] = OptionText.Spell(settings.Inference.Prior),
        ["k-prior"] = OptionText.Spell(settings.Inference.PoissonKMean) is { } mean ? PoissonPrefix + mean : "uniform",
        ["criterion"] = OptionText.Spell(settings.Inference.Criterion),
        ["max-segments"] = OptionText.Spell(settings.Inference.MaxSegments) ?? Auto,
        ["segments"] = OptionText.Spell(settings.Inference.Segments) ?? Auto,
        ["credibility"] = OptionText.Spell(settings.Inference.Credibility)!,
        ["min-step"] = OptionText.Spell(settings.MinStep) ?? FromPreset,
        ["clip"] = OptionText.Spell(settings.Clip) ?? FromPreset,
        ["variance-ratio"] = OptionText.Spell(settings.VarianceRatio) ?? FromPreset,
        ["floor"] = OptionText.Spell(settings.Floor) ?? FromPreset,
        ["engine"] = OptionText.Spell(settings.Inference.Engine),
        ["posteriors"] = OptionText.Spell(posteriors),
        ["scale"] = OptionText.Spell(settings.Scale),
    };

    private static double? ParseKPrior(string? text) =>
        text is null or "uniform" ? null
        : text.StartsWith(PoissonPrefix, StringComparison.Ordinal)
            && OptionText.ParseNumber(text[PoissonPrefix.Length..]) is { } mean ? mean
        : throw OptionText.Wrong("k-prior", text, "uniform, or poisson:MEAN such as poisson:3");

    private static Dictionary<string, double> ParseHyperparameters(string text)
    {
        var values = new Dictionary<string, double>();
        foreach (var pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var number]
                || OptionText.ParseNumber(number) is not { } value || !values.TryAdd(name, value))
            {
                throw OptionText.Wrong("hyper", text, "name=number pairs, each name once, such as mu0=0,n0=0.01");
            }
        }

        return values;
    }
}
