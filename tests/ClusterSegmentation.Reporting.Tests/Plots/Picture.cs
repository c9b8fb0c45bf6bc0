using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterSegmentation.Reporting.Drawing;
using ClusterSegmentation.Reporting.Plots;

namespace ClusterSegmentation.Reporting.Tests.Plots;

/// <summary>Reads a picture as a person would: values come from where marks lie among the axes' labels.</summary>
internal sealed partial class Picture
{
    private readonly XDocument svg;

    public Picture(StoredCohort cohort, PlotRequest request)
        : this(warn => Plotter.Draw(cohort.Open(), request, warn))
    {
    }

    public Picture(Func<Action<string>, Figure> draw)
    {
        Text = draw(Warnings.Add).ToSvg();
        svg = XDocument.Parse(Text);
        Assert.DoesNotMatch("NaN|Infinity|∞", Text);
    }

    public string Text { get; }

    public List<string> Warnings { get; } = [];

    public List<string> Words => [.. svg.Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value)];

    public bool Has(string group) => Groups(group).Any();

    /// <summary>The dots of a group, in the units of two panels' axes.</summary>
    public List<(double X, double Y)> Dots(string group, int xPanel = 2, int yPanel = 0)
    {
        var (x, y) = (Scale(xPanel, "middle", "x", 0), Scale(yPanel, "end", "y", 0.35 * 12));
        return [.. Shapes(group).Select(shape => (x(shape[0]), y(shape[1])))];
    }

    public List<(double Left, double Right, double Top, double Bottom)> Boxes(string group, int xPanel = 2, int yPanel = 0)
    {
        var (x, y) = (Scale(xPanel, "middle", "x", 0), Scale(yPanel, "end", "y", 0.35 * 12));
        return [.. Shapes(group).Select(shape => (x(shape[0]), x(shape[2]), y(shape[1]), y(shape[3]))).Order()];
    }

    private static double Number(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);

    [GeneratedRegex("-?[0-9.]+")]
    private static partial Regex Numbers();

    private IEnumerable<XElement> Groups(string name) => svg.Descendants().Where(e => (string)e.Attribute("class") == name);

    private IEnumerable<double[]> Shapes(string group) => Groups(group).Elements()
        .SelectMany(path => path.Attribute("d").Value.Split('M', StringSplitOptions.RemoveEmptyEntries))
        .Select(shape => Numbers().Matches(shape).Select(match => Number(match.Value)).ToArray());

    private Func<double, double> Scale(int panel, string anchor, string coordinate, double baselineDrop)
    {
        var labels = Groups("axes").ElementAt(panel).Elements()
            .Where(e => (string)e.Attribute("text-anchor") == anchor && (string)e.Attribute("font-size") == "12")
            .Select(e => (Place: Number(e.Attribute(coordinate).Value) - baselineDrop, Value: Number(e.Value)))
            .ToList();
        var (first, last) = (labels[0], labels[^1]);
        return place => first.Value + ((place - first.Place) * (last.Value - first.Value) / (last.Place - first.Place));
    }
}
