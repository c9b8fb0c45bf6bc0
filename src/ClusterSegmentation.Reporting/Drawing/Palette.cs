using OxyPlot;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>Colours from Okabe and Ito's set, which readers with the common kinds of colour blindness can tell apart.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.Parse("#1A1A1A");
    public static readonly OxyColor Muted = OxyColor.Parse("#595959");
    public static readonly OxyColor Point = OxyColor.Parse("#8C8C8C");
    public static readonly OxyColor Rule = OxyColor.Parse("#C8C8C8");
    public static readonly OxyColor Stripe = OxyColor.Parse("#F3F3F3");
    public static readonly OxyColor Vermilion = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Navy = OxyColor.Parse("#003A66");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor Sky = OxyColor.Parse("#56B4E9");

    /// <summary>From a dot that stands for one point to one that stands for the most.</summary>
    public static readonly OxyColor[] Density = [.. new[] { "#BDBDBD", "#ABABAB", "#999999", "#878787", "#757575" }.Select(OxyColor.Parse)];

    /// <summary>Neighbouring change-points take these in turn.</summary>
    public static readonly OxyColor[] Cycle = [Blue, Orange, Green, Purple];

    public static OxyColor Faint(this OxyColor colour, double opacity) => OxyColor.FromAColor((byte)Math.Round(255 * opacity), colour);
}
