using OxyPlot;
using OxyPlot.Axes;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>A frame with two axes. Places outside it are moved to its edge.</summary>
internal sealed class Panel(Figure figure, OxyRect frame, Ruler across, Ruler up)
{
    /// <summary>The room below the frame for the numbers and title of the horizontal axis.</summary>
    public const double AxisHeight = 46;

    public Figure Figure => figure;

    public OxyRect Frame => frame;

    public Ruler Across => across;

    public Ruler Up => up;

    /// <summary>Adds a lettered panel of full width, under its key.</summary>
    public static Panel Add(Figure figure, IEnumerable<KeyEntry> key, double height, Ruler across, Ruler up, double headroom = 0)
    {
        figure.Letter(Figure.Left, figure.Top + (Key.RowHeight / 2));
        var top = Key.Draw(figure, key, Figure.Left, Figure.Right, figure.Top) + headroom;
        figure.Top = top + height + (across.Title is null ? 12 : AxisHeight);
        return new Panel(figure, new OxyRect(Figure.Left, top, Figure.Right - Figure.Left, height), across, up);
    }

    public double X(double x) => frame.Left + (frame.Width * Math.Clamp((x - across.Range.Low) / across.Range.Length, 0, 1));

    public double Y(double y) => frame.Bottom - (frame.Height * Math.Clamp((y - up.Range.Low) / up.Range.Length, 0, 1));

    public ScreenPoint At(double x, double y) => new(X(x), Y(y));

    /// <summary>A box that is at least wide enough to see.</summary>
    public OxyRect Box(double x0, double x1, double y0, double y1, double leastWidth)
    {
        var width = Math.Max(X(x1) - X(x0), leastWidth);
        return new OxyRect((X(x0) + X(x1) - width) / 2, Y(y1), width, Y(y0) - Y(y1));
    }

    /// <summary>Draws the frame, ticks and titles, over whatever is there.</summary>
    public void DrawAxes() => figure.Canvas.Group("axes", () =>
    {
        const double Margin = 50;
        var model = new PlotModel
        {
            Padding = new OxyThickness(0),
            TitlePadding = 0,
            PlotMargins = new OxyThickness(Margin),
            DefaultFontSize = Figure.FontSize - 1,
            TextColor = Palette.Ink,
            PlotAreaBorderColor = Palette.Ink,
            PlotAreaBorderThickness = new OxyThickness(0.8),
            Axes = { across.ToAxis(AxisPosition.Bottom), up.ToAxis(AxisPosition.Left) },
        };
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(figure.Canvas, frame.Inflate(Margin, Margin));

        // OxyPlot would draw the message of an exception in place of the plot.
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException($"An axis could not be drawn: {fault.Message}", fault);
        }

        // Titles are placed here so that those of stacked panels line up, whatever the width of their numbers.
        figure.Text(new ScreenPoint(frame.Center.X, frame.Bottom + 31), Typeface.Shorten(across.Title ?? "", frame.Width + Margin, Figure.FontSize), HorizontalAlignment.Center);
        figure.Text(new ScreenPoint(frame.Left - 56, frame.Center.Y), Typeface.Shorten(up.Title ?? "", frame.Height + 20, Figure.FontSize), HorizontalAlignment.Center, rotation: -90);
    });
}
