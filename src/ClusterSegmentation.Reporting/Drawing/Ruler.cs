using System.Globalization;
using ClusterSegmentation.Reporting.Genome;
using OxyPlot;
using OxyPlot.Axes;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>What an axis shows.</summary>
/// <param name="Range">In the data's own unit.</param>
/// <param name="Title">Null for an axis with neither title nor numbers, which shares those of the panel below.</param>
internal sealed record Ruler(Interval Range, string? Title)
{
    /// <summary>Positions below this are more likely indices or a gene's bases than places on a chromosome.</summary>
    public const double LeastMegabaseAxis = 200_000;

    /// <summary>How many of the data's units make one on the labels.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>Whether only whole numbers have a meaning.</summary>
    public bool Whole { get; init; }

    /// <summary>The least distance between automatic ticks, in drawing units.</summary>
    public double? TickSpacing { get; init; }

    /// <summary>Places and labels that replace the automatic ones.</summary>
    public IReadOnlyDictionary<double, string>? Ticks { get; init; }

    public static Ruler Bases(Interval range, string title) =>
        range.High >= LeastMegabaseAxis ? new Ruler(range, $"{title} (Mb)") { Unit = 1e6 } : new Ruler(range, title) { Whole = true };

    public static string Label(double value, int digits = 10) =>
        (double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0).ToString(CultureInfo.InvariantCulture).Replace('-', '−');

    public Axis ToAxis(AxisPosition position) => new TickedAxis(Ticks?.Keys.ToList())
    {
        Position = position,
        Minimum = Range.Low / Unit,
        Maximum = Range.High / Unit,
        MinimumMajorStep = Whole ? 1 : 0,
        IntervalLength = TickSpacing ?? (position == AxisPosition.Bottom ? 60 : 30),
        MajorTickSize = 4,
        MinorTickSize = 0,
        AxisTickToLabelDistance = 3,
        TicklineColor = Palette.Ink,
        LabelFormatter = value => Title is null ? "" : Ticks?[value] ?? Label(value),
    };

    private sealed class TickedAxis(List<double>? ticks) : LinearAxis
    {
        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            base.GetTickValues(out majorLabelValues, out majorTickValues, out _);
            majorLabelValues = majorTickValues = ticks ?? majorTickValues;
            minorTickValues = [];
        }
    }
}
