using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>One chromosome of one sample, in all its parts: the signal, where it changes, and how K was chosen.</summary>
internal static class ChromosomeFigure
{
    private static readonly OxyColor LevelBand = Palette.Orange.Faint(0.28);
    private static readonly OxyColor LocationBand = Palette.Sky.Faint(0.22);
    private static readonly OxyColor DoubtfulBand = Palette.Purple.Faint(0.22);

    public static Figure Draw(ResultFolder folder, IReadOnlyList<ProfilePoints> parts, PlotRequest request)
    {
        var name = Captions.Chromosome(parts[0].Profile.Row.Key.Chromosome);
        var figure = new Figure(request.Title ?? $"{request.Sample}, {name}", Captions.Subtitle(folder, parts));
        var bases = Bases(parts, request);
        var shared = bases with { Title = null };
        var cloud = new PointCloud(parts, _ => position => position, request);
        var hasPoints = parts[0].Count > 0;

        var level = Captions.Credibility(folder);
        KeyEntry[] key =
        [
            .. cloud.Entry,
            new(Glyph.Line, Palette.Orange, "Segments"),
            .. hasPoints ? [new KeyEntry(Glyph.Line, Palette.Navy, "Posterior mean")] : Array.Empty<KeyEntry>(),
            new(Glyph.Band, LevelBand, $"{level} interval of a level"),
            .. ChangeKey(level, parts),
            .. cloud.OffScaleEntries(),
        ];
        DrawSignal(Panel.Add(figure, key, 270, shared, cloud.Ruler), parts, cloud);
        if (AllelePanel.IsNeeded(parts))
        {
            new AllelePanel(parts, _ => position => position, request.Window)
                .Draw(Panel.Add(figure, AllelePanel.Key(level), 170, shared, AllelePanel.Ruler));
        }

        if (hasPoints)
        {
            LocationPanel.Add(figure, shared, folder, parts, cloud.Count);
        }

        var words = hasPoints ? "Probability of a change at each point, given K" : "Probability of a change at each reported change-point, given K";
        var changes = Panel.Add(figure, [new(Glyph.None, Palette.Ink, words)], 85, bases, Stems.Axis(1));
        Stems.Draw(changes, "change-probability", cloud.Count, [(Palette.Ink, parts.SelectMany(Stems.ChangeProbabilities))]);
        changes.DrawAxes();

        figure.Top += 6;
        DrawModels(figure, bases, folder, parts);
        return figure;
    }

    public static Ruler Bases(IReadOnlyList<ProfilePoints> parts, PlotRequest request)
    {
        var (start, end) = (parts.Min(p => p.Profile.Segments[0].Start), parts.Max(p => p.Profile.Segments[^1].End));
        var extent = request.Window ?? new Interval(start, end).Padded(0.01);
        return Ruler.Bases(
            extent.Length >= 1 ? extent : new Interval(extent.Low - 1, extent.High + 1),
            $"Position on {Captions.Chromosome(parts[0].Profile.Row.Key.Chromosome)}");
    }

    public static KeyEntry[] ChangeKey(string level, IEnumerable<ProfilePoints> parts) =>
        [new(Glyph.Band, LocationBand, $"{level} interval of a change-point"), .. Captions.Doubtful(
            parts, DoubtfulBand)];

    /// <summary>What lies behind the points: the change-points with their intervals, and the baseline.</summary>
    public static void DrawChanges(Panel panel, IReadOnlyList<ProfilePoints> parts)
    {
        var (figure, window, values) = (panel.Figure, panel.Across.Range, panel.Up.Range);
        var changes = parts.SelectMany(p => p.Profile.ChangePoints).Where(c => window.Overlaps(c.CiStart, c.CiEnd)).ToList();
        figure.Canvas.Group("change-point-intervals", () =>
        {
            // A path each, so that intervals which overlap look darker there.
            foreach (var change in changes)
            {
                var band = change.IsDoubtful ? DoubtfulBand : LocationBand;
                figure.Boxes(band, [panel.Box(change.CiStart, change.CiEnd, values.Low, values.High, 2)]);
            }
        });
        figure.Canvas.Group("change-points", () =>
        {
            foreach (var alike in changes.Where(c => window.Contains(c.Position)).GroupBy(c => c.IsDoubtful))
            {
                var lines = alike.Select(c => panel.Box(c.Position, c.Position, values.Low, values.High, 0.7));
                figure.Boxes(alike.Key ? Palette.Purple : Palette.Sky, lines);
            }
        });
        if (values.Contains(parts[0].Scale.Neutral))
        {
            figure.Dashes(Palette.Muted, [panel.At(window.Low, parts[0].Scale.Neutral), panel.At(window.High, parts[0].Scale.Neutral)]);
        }
    }

    private static void DrawSignal(Panel panel, IReadOnlyList<ProfilePoints> parts, PointCloud cloud)
    {
        var (figure, window) = (panel.Figure, panel.Across.Range);
        var segments = parts.SelectMany(p => p.Profile.Segments.Where(s => window.Overlaps(s.Start, s.End)).Select(s => (p.Scale, Row: s))).ToList();
        DrawChanges(panel, parts);
        cloud.Draw(panel);
        figure.Canvas.Group("level-intervals", () =>
            figure.Boxes(LevelBand, segments.Select(s => panel.Box(s.Row.Start, s.Row.End, s.Scale.Level(s.Row.MeanLower), s.Scale.Level(s.Row.MeanUpper), 3))));
        figure.Canvas.Group("segments", () =>
            figure.Boxes(Palette.Orange, segments.Select(s => panel.Box(s.Row.Start, s.Row.End, s.Scale.Level(s.Row.Mean), s.Scale.Level(s.Row.Mean), 3).Inflate(0, 2))));
        figure.Canvas.Group("posterior-mean", () =>
        {
            foreach (var part in parts)
            {
                foreach (var run in part.Runs())
                {
                    var line = run.Where(i => window.Contains(part.Middle(i))).Select(i => panel.At(part.Middle(i), part.Means[i]));
                    figure.Line(Palette.Navy, 1.1, [.. Thinning.Line(line, 0.5)]);
                }
            }
        });
        panel.DrawAxes();
    }

    /// <summary>The criteria of the longest parts, and the map of segments, two to a row.</summary>
    private static void DrawModels(Figure figure, Ruler bases, ResultFolder folder, IReadOnlyList<ProfilePoints> parts)
    {
        const int MostParts = 4;
        var scored = parts.Select(p => p.Profile.Row).OrderByDescending(row => row.Points).Take(MostParts).OrderBy(row => row.Key.Part).ToList();
        var hasMap = folder.HasRows(ResultTables.SegmentPosteriors.Name);
        var cells = new List<Action<OxyRect>>();
        foreach (var (row, models) in scored.Zip(folder.Read(ResultTables.Models.Name, scored, CriteriaPanel.Columns)))
        {
            cells.Add(frame => CriteriaPanel.Draw(figure, frame, row, models, parts.Count > 1 || row.Key.Part > 1));
        }

        if (hasMap)
        {
            cells.Add(frame => SegmentMap.Draw(figure, frame, bases, folder, parts));
        }

        foreach (var row in cells.Chunk(2))
        {
            var alone = cells.Count == 1;
            var width = alone ? Figure.Right - Figure.Left : (Figure.Right - (2 * Figure.Left) - 10) / 2;
            var height = hasMap && row[^1] == cells[^1] ? 290 : 150;
            var top = figure.Top + ((alone ? 1 : 2) * Key.RowHeight) + 3;
            foreach (var (column, draw) in row.Index())
            {
                var frame = new OxyRect(column == 0 ? Figure.Left : Figure.Right - width, top, width, height);
                figure.Letter(frame.Left, figure.Top + (Key.RowHeight / 2));
                draw(frame);
            }

            figure.Top = top + height + Panel.AxisHeight;
        }

        if (parts.Count > MostParts)
        {
            figure.Top = Key.Draw(figure, [new(Glyph.None, Palette.Ink, $"Criteria are shown for the {MostParts} longest of {parts.Count} parts.")], Figure.Left, Figure.Right, figure.Top);
        }
    }
}
