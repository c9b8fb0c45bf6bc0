using ClusterSegmentation.Reporting.Drawing;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Tests.Drawing;

public sealed class ThinningTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Every_column_keeps_its_extremes_and_every_point_has_a_dot_near_it(int seed)
    {
        var points = Cloud(seed);

        var dots = Thinning.Cloud(points, 2);

        Assert.InRange(dots.Count, 1, points.Count / 10);
        Assert.Equal(points.Count, dots.Sum(d => d.Count));
        Assert.Equal(Outline(points), Outline(dots.Select(d => d.Dot)));
        Assert.Equal(points.Select(Cell).ToHashSet(), dots.Select(d => Cell(d.Dot)).ToHashSet());
    }

    [Fact]
    public void A_line_keeps_its_order_its_ends_and_its_extremes()
    {
        var points = Cloud(3);

        var line = Thinning.Line(points, 2);

        Assert.InRange(line.Count, 2 * 50, 4 * 50);
        Assert.Equal(line.OrderBy(p => p.X), line);
        Assert.Equal((points[0], points[^1]), (line[0], line[^1]));
        Assert.Equal(Outline(points), Outline(line));
    }

    [Fact]
    public void The_tallest_stem_of_a_column_stands_for_it()
    {
        var points = Cloud(4);

        Assert.Equal(Outline(points).Select(column => column.Least), Thinning.Stems(points, 2).Select(top => top.Y));
    }

    private static List<ScreenPoint> Cloud(int seed)
    {
        var draws = new Draws(seed);
        return [.. Enumerable.Range(0, 50_000).Select(i => new ScreenPoint(i / 500.0, 100 + (8 * draws.StudentT4())))];
    }

    private static (double, double) Cell(ScreenPoint point) => (Math.Floor(point.X / 2), Math.Floor(point.Y / 2));

    private static List<(double Least, double Most)> Outline(IEnumerable<ScreenPoint> points) =>
        [.. points.GroupBy(p => Math.Floor(p.X / 2)).OrderBy(column => column.Key).Select(column => (column.Min(p => p.Y), column.Max(p => p.Y)))];
}
