using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>A sample's total and minor copy numbers along the genome, above its purity and ploidy landscape.</summary>
internal static class CopyNumberFigure
{
    private static readonly OxyColor LohBand = Palette.Green.Faint(0.18);

    public static Figure Draw(ResultFolder folder, PlotRequest request, Action<string> warn)
    {
        var calls = StoredCalls.Require(folder).Of(request.Sample);
        var sample = folder.ReadSamples(samples: [request.Sample]).SingleOrDefault() ?? new(request.Sample, []);
        var measured = new MeasuredSample(sample, CohortCaller.SexesOf(folder)(sample.Name));
        var landscape = Landscape.Of(measured.Segments(calls.Best.Gamma)) ?? throw new UserErrorException(
            $"There is nothing to draw for sample '{request.Sample}'. {calls.Best.Warnings[0]}");
        calls.Best.Warnings.ToList().ForEach(warn);

        var best = calls.Best;
        var figure = new Figure(request.Title ?? request.Sample, best.Purity is null
            ? "Purity and ploidy cannot be determined"
            : $"Purity {best.Purity:F2}, ploidy {best.Ploidy:F2}{(best.Status == FitRow.Pinned ? " (pinned)" : "")}");
        if (best.Purity is not null)
        {
            DrawGenome(figure, folder, calls, request);
        }

        LandscapePanel.Draw(figure, landscape, calls.Fits, Captions.Credibility(folder));
        return figure;
    }

    private static void DrawGenome(Figure figure, ResultFolder folder, SampleCalls calls, PlotRequest request)
    {
        var genome = new GenomeLayout(
            folder.Chromosomes, calls.CopyNumbers.Select(p => (p.Key.Chromosome, p.Value[0].Start, p.Value[^1].End)));
        var pieces = (
            from profile in calls.CopyNumbers
            from row in profile.Value
            where row.Number is not null
            let span = genome[profile.Key.Chromosome]
            select new Piece(span.Place(row.Start), span.Place(row.End), row.Number!, row.Loh == true)).ToList();
        var range = request.YRange ?? new Interval(-0.4, CopyAxis.Top(calls) + 0.4);
        var clonal = pieces.FindAll(piece => !piece.Number.IsSubclonal);
        var subclonal = pieces.FindAll(piece => piece.Number.IsSubclonal);
        var withMinor = clonal.FindAll(piece => piece.Number.Minor is not null);
        var above = pieces.FindAll(piece => piece.Level > range.High);

        static KeyEntry[] If(bool shown, KeyEntry entry) => shown ? [entry] : [];
        KeyEntry[] key =
        [
            new(Glyph.Line, Palette.Ink, "Total"),
            .. If(withMinor.Count > 0, new(Glyph.Line, Palette.Vermilion, "Minor")),
            new(Glyph.Line, Palette.Rule, "Total as measured"),
            .. If(subclonal.Count > 0, new(Glyph.Line, Palette.Purple, "Subclonal")),
            .. If(pieces.Exists(piece => piece.Loh), new(Glyph.Band, LohBand, "LOH")),
            .. If(above.Count > 0, new(Glyph.Up, Palette.Ink, "Above the axis")),
        ];
        var bases = Ruler.Bases(new Interval(0, genome.Length), "Position along the genome");
        var copies = new Ruler(range, request.YLabel ?? "Copies in a tumour cell") { Whole = true, TickSpacing = 18 };
        var panel = Panel.Add(figure, key, 210, bases, copies, headroom: 26);
        void Bars(string name, OxyColor colour, List<Piece> those, Func<Piece, double> level, double half) =>
            figure.Canvas.Group(name, () => figure.Boxes(colour, those
                .Where(piece => range.Contains(level(piece)))
                .Select(piece => panel.Box(piece.From, piece.To, level(piece), level(piece), 2).Inflate(0, half))));

        GenomeFigure.DrawStripes(panel, genome);
        GenomeFigure.DrawNames(panel, genome);
        figure.Canvas.Group("loh", () => figure.Boxes(
            LohBand, pieces.Where(p => p.Loh).Select(p => panel.Box(p.From, p.To, range.Low, range.High, 0))));
        Bars("measured", Palette.Rule, clonal, piece => piece.Number.Copies, half: 3.2);
        Bars("subclonal", Palette.Purple, subclonal, piece => piece.Level, half: 1.6);
        Bars("minor", Palette.Vermilion, withMinor, piece => piece.Number.Minor!.Value, half: 1.6);
        Bars("total", Palette.Ink, clonal, piece => piece.Level, half: 1.6);
        Key.Marks(
            figure,
            Glyph.Up,
            Palette.Ink,
            above.ConvertAll(piece => new ScreenPoint(panel.X((piece.From + piece.To) / 2), panel.Frame.Top + 5)));
        panel.DrawAxes();
    }

    private sealed record Piece(double From, double To, CopyNumber Number, bool Loh)
    {
        public double Level => Number.IsSubclonal ? Number.Copies : Number.Total;
    }
}
