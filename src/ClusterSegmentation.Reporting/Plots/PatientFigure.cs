using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>A patient's samples one above the other, on the same axes.</summary>
internal static class PatientFigure
{
    /// <summary>With alleles, so many make a figure nearly two metres long.</summary>
    public const int MostSamples = 40;

    private const double SignalHeight = 120, AlleleHeight = 70, NameHeight = 20, Gap = 6;

    public static Figure Draw(ResultFolder folder, string patient, PlotRequest request, Action<string> warn)
    {
        var samples = Read(folder, patient, request, warn);
        string ChromosomeOf(ProfilePoints profile) => folder.Cohort.Of(profile.Profile.Row.Key);

        var all = samples.SelectMany(sample => sample).ToList();
        var genome = new GenomeLayout(
            folder.Cohort.Names,
            all.Select(p => (ChromosomeOf(p), p.Profile.Segments[0].Start, p.Profile.Segments[^1].End)));
        var chromosome = genome.Chromosomes is [var only] ? Captions.Chromosome(only.Name) : null;
        var bases = chromosome is null ? GenomeFigure.Bases(genome) : ChromosomeFigure.Bases(all, request);
        Func<double, double> Place(ProfilePoints profile) =>
            chromosome is null ? genome[ChromosomeOf(profile)].Place : position => position;

        var figure = new Figure(
            request.Title ?? (chromosome is null ? patient : $"{patient}, {chromosome}"),
            $"{MessageText.Count(samples.Count, "sample")}, segmented {(folder.IsJoint ? "together" : "apart")}"
            + (folder.Complete ? "" : " · unfinished run"));
        DrawKeys(figure, Captions.Credibility(folder), all, ofChromosome: chromosome is not null);

        Panel AddPanel(double height, Ruler up, bool isLast)
        {
            var frame = new OxyRect(Figure.Left, figure.Top, Figure.Right - Figure.Left, height);
            var panel = new Panel(figure, frame, isLast ? bases : bases with { Title = null }, up);
            figure.Top = frame.Bottom + (isLast ? Panel.AxisHeight : Gap);
            if (chromosome is null)
            {
                GenomeFigure.DrawStripes(panel, genome);
            }

            return panel;
        }

        foreach (var (sample, cloud) in samples.Zip(Clouds(samples, Place, request, ofGenome: chromosome is null)))
        {
            var (isFirst, isLast) = (sample == samples[0], sample == samples[^1]);
            var hasAlleles = AllelePanel.IsNeeded(sample);
            DrawName(figure, sample, cloud);
            figure.Top += isFirst && chromosome is null ? GenomeFigure.NamesHeight : 0;
            var signal = AddPanel(SignalHeight, cloud.Ruler with { TickSpacing = 20 }, isLast && !hasAlleles);
            if (chromosome is not null)
            {
                ChromosomeFigure.DrawChanges(signal, sample);
            }
            else if (isFirst)
            {
                GenomeFigure.DrawNames(signal, genome);
            }

            cloud.Draw(signal);
            GenomeFigure.DrawCalls(signal, sample, Place);
            signal.DrawAxes();
            if (hasAlleles)
            {
                new AllelePanel(sample, Place, request.Window)
                    .Draw(AddPanel(AlleleHeight, AllelePanel.Ruler with { Title = "BAF" }, isLast));
            }
        }

        return figure;
    }

    /// <summary>A sample with nothing to draw is left out, unless all are like that.</summary>
    private static List<List<ProfilePoints>> Read(
        ResultFolder folder, string patient, PlotRequest request, Action<string> warn)
    {
        var names = folder.SamplesOfPatient(patient);
        if (names.Count > MostSamples)
        {
            throw new UserErrorException(
                $"Patient '{patient}' has {names.Count:N0} samples, and a figure holds {MostSamples}. "
                + "Draw them one at a time with --sample, or see the report's heat map.");
        }

        var (samples, warnings) = (new List<List<ProfilePoints>>(), new List<string>());
        foreach (var name in names)
        {
            try
            {
                samples.Add(Plotter.Read(folder, request with { Sample = name }, warnings.Add));
            }
            catch (UserErrorException lack) when (samples.Count > 0 || name != names[^1])
            {
                warnings.Add($"Sample '{name}' is left out. {lack.Message}");
            }
        }

        warnings.Distinct().ToList().ForEach(warn);
        return samples;
    }

    /// <summary>Ratios share one vertical axis, so that a purer sample shows larger steps. Counts cannot.</summary>
    private static IEnumerable<PointCloud> Clouds(
        List<List<ProfilePoints>> samples,
        Func<ProfilePoints, Func<double, double>> place,
        PlotRequest request,
        bool ofGenome)
    {
        var ranges = samples.ConvertAll(sample => request.YRange ?? (ofGenome
            ? ValueRange.Broad(sample.ConvertAll(profile => profile.Scale))
            : new PointCloud(sample, place, request).Ruler.Range));
        var shared = new Interval(ranges.Min(range => range.Low), ranges.Max(range => range.High));
        var isShared = !samples.Exists(sample => sample[0].Scale.Linear);
        return samples.Zip(
            ranges, (sample, own) => new PointCloud(sample, place, request with { YRange = isShared ? shared : own }));
    }

    private static void DrawKeys(Figure figure, string level, List<ProfilePoints> all, bool ofChromosome)
    {
        KeyEntry[] signal = [.. GenomeFigure.CallKey, .. ofChromosome ? ChromosomeFigure.ChangeKey(level, all) : []];
        figure.Top = Key.Draw(figure, signal, Figure.Left, Figure.Right, figure.Top);
        if (AllelePanel.IsNeeded(all))
        {
            figure.Top = Key.Draw(figure, AllelePanel.Key(level), Figure.Left, Figure.Right, figure.Top);
        }
    }

    private static void DrawName(Figure figure, List<ProfilePoints> sample, PointCloud cloud)
    {
        const double Room = 300;
        var name = Typeface.Shorten(sample[0].Profile.Row.Key.Sample, Room, Figure.FontSize, bold: true);
        figure.Text(new ScreenPoint(Figure.Left, figure.Top + (NameHeight / 2)), name, bold: true);
        figure.Top = Key.Draw(figure, cloud.OffScaleEntries(), Figure.Left + Room + 20, Figure.Right, figure.Top);
    }
}
