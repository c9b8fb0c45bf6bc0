using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>A sample's chromosomes side by side, with its gains and losses and the change probability.</summary>
internal static class GenomeFigure
{
    /// <summary>The room above a panel for the chromosomes' names.</summary>
    public const double NamesHeight = 26;

    private const double NameSize = 11;

    private static readonly OxyColor LocationBand = Palette.Sky.Faint(0.35);
    private static readonly OxyColor DoubtfulBand = Palette.Purple.Faint(0.35);

    public static IEnumerable<KeyEntry> CallKey => new[] { CallKind.Gain, CallKind.Neutral, CallKind.Loss }
        .Select(kind => new KeyEntry(Glyph.Line, Colour(kind), $"{kind}"));

    public static Ruler Bases(GenomeLayout genome) =>
        Ruler.Bases(new Interval(0, genome.Length), "Position along the genome");

    public static Figure Draw(ResultFolder folder, IReadOnlyList<ProfilePoints> profiles, PlotRequest request)
    {
        var genome = new GenomeLayout(folder.Chromosomes, profiles.Select(p => (p.Profile.Row.Key.Chromosome, p.Profile.Segments[0].Start, p.Profile.Segments[^1].End)));
        ChromosomeSpan Span(ProfilePoints profile) => genome[profile.Profile.Row.Key.Chromosome];

        var figure = new Figure(request.Title ?? request.Sample, Captions.Subtitle(folder, profiles));
        var bases = Bases(genome);
        var cloud = new PointCloud(profiles, profile => Span(profile).Place, request);
        KeyEntry[] key = [.. cloud.Entry, .. CallKey, .. cloud.OffScaleEntries()];
        var signal = Panel.Add(figure, key, 250, bases with { Title = null }, cloud.Ruler, headroom: NamesHeight);
        DrawStripes(signal, genome);
        DrawNames(signal, genome);
        cloud.Draw(signal);
        DrawCalls(signal, profiles, profile => Span(profile).Place);
        signal.DrawAxes();
        if (AllelePanel.IsNeeded(profiles))
        {
            var alleleKey = AllelePanel.Key(Captions.Credibility(folder));
            var alleles = Panel.Add(figure, alleleKey, 170, signal.Across, AllelePanel.Ruler);
            DrawStripes(alleles, genome);
            new AllelePanel(profiles, profile => Span(profile).Place, window: null).Draw(alleles);
        }

        var words = $"Probability of a change at each {(cloud.Count > 0 ? "point" : "reported change-point")}, given its chromosome's K";
        KeyEntry[] changeKey =
        [
            new(Glyph.None, Palette.Ink, words),
            new(Glyph.Band, LocationBand, $"{Captions.Credibility(folder)} interval of a change-point"),
            .. Captions.Doubtful(profiles, DoubtfulBand),
        ];
        var changes = Panel.Add(figure, changeKey, 85, bases, Stems.Axis(1));
        DrawStripes(changes, genome);
        figure.Canvas.Group("change-point-intervals", () =>
        {
            var intervals =
                from profile in profiles
                from change in profile.Profile.ChangePoints
                let start = Span(profile).Place(change.CiStart)
                let end = Span(profile).Place(change.CiEnd)
                group changes.Box(start, end, 0, double.PositiveInfinity, 0.5) by change.IsDoubtful;
            foreach (var alike in intervals)
            {
                figure.Boxes(alike.Key ? DoubtfulBand : LocationBand, alike);
            }
        });
        Stems.Draw(changes, "change-probability", 0, profiles.Select(p => (Palette.Ink, Stems.ChangeProbabilities(p).Select(stem => new DataPoint(Span(p).Place(stem.X), stem.Y)))));
        changes.DrawAxes();
        return figure;
    }

    /// <summary>The segments in view, coloured by their calls.</summary>
    public static void DrawCalls(
        Panel panel, IEnumerable<ProfilePoints> profiles, Func<ProfilePoints, Func<double, double>> place)
    {
        var calls =
            from profile in profiles
            let x = place(profile)
            from segment in profile.Profile.Segments
            where panel.Across.Range.Overlaps(x(segment.Start), x(segment.End))
            let level = profile.Scale.Level(segment.Mean)
            let box = panel.Box(x(segment.Start), x(segment.End), level, level, 2.5).Inflate(0, 1.4)
            group box by profile.Profile.Kind(segment) into call
            orderby call.Key
            select call;
        panel.Figure.Canvas.Group("segments", () =>
        {
            foreach (var call in calls)
            {
                panel.Figure.Boxes(Colour(call.Key), call);
            }
        });
    }

    private static OxyColor Colour(CallKind kind) => kind switch
    {
        CallKind.Gain => Palette.Vermilion,
        CallKind.Loss => Palette.Blue,
        _ => Palette.Ink,
    };

    public static void DrawStripes(Panel panel, GenomeLayout genome) => panel.Figure.Boxes(
        Palette.Stripe,
        genome.Chromosomes.Where((_, i) => i % 2 == 1).Select(c => panel.Box(c.Offset, c.Offset + c.Length, double.NegativeInfinity, double.PositiveInfinity, 0)));

    /// <summary>A name that would touch its neighbour moves up a row, and is left out if that is taken too.</summary>
    public static void DrawNames(Panel panel, GenomeLayout genome) => panel.Figure.Canvas.Group("chromosomes", () =>
    {
        double[] free = [0, 0];
        foreach (var chromosome in genome.Chromosomes)
        {
            var (left, right) = (panel.X(chromosome.Offset), panel.X(chromosome.Offset + chromosome.Length));
            var name = Typeface.Shorten(ChromosomeNames.WithoutPrefix(chromosome.Name), Math.Max(70, right - left), NameSize);
            var (x, half) = ((left + right) / 2, (Typeface.Width(name, NameSize) / 2) + 1.5);
            if (Array.FindIndex(free, edge => edge <= x - half) is >= 0 and var row && x + half <= Figure.Width)
            {
                panel.Figure.Text(new ScreenPoint(x, panel.Frame.Top - 8 - (12 * row)), name, HorizontalAlignment.Center, size: NameSize);
                free[row] = x + half;
            }
        }
    });
}
