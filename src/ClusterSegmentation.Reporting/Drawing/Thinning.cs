using System.Runtime.InteropServices;
using OxyPlot;

namespace ClusterSegmentation.Reporting.Drawing;

/// <summary>Bounds the number of marks by the size of the picture, and keeps the extremes.</summary>
internal static class Thinning
{
    /// <summary>
    /// One dot for each square cell that holds a point, with the number that it stands for. A lone outlier has a cell
    /// to itself, and a cell is represented by its point furthest from the column's mean, so the cloud keeps its outline.
    /// </summary>
    public static List<(ScreenPoint Dot, int Count)> Cloud(IEnumerable<ScreenPoint> points, double cell)
    {
        var cells = new Dictionary<(int Column, int Row), (ScreenPoint Least, ScreenPoint Most, double Sum, int Count)>();
        foreach (var point in points)
        {
            ref var held = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, (Bin(point.X, cell), Bin(point.Y, cell)), out var seen);
            held = (seen && held.Least.Y <= point.Y ? held.Least : point, seen && held.Most.Y >= point.Y ? held.Most : point, held.Sum + point.Y, held.Count + 1);
        }

        return
        [
            .. from column in cells.GroupBy(c => c.Key.Column, c => c.Value)
               let mean = column.Sum(c => c.Sum) / column.Sum(c => c.Count)
               from held in column
               select (held.Most.Y - mean >= mean - held.Least.Y ? held.Most : held.Least, held.Count),
        ];
    }

    /// <summary>The first, lowest, highest and last vertex in each column, which draw the same line. The points must be in order of X.</summary>
    public static List<ScreenPoint> Line(IEnumerable<ScreenPoint> points, double column)
    {
        var kept = new List<ScreenPoint>();
        var run = new List<ScreenPoint>();
        void EndRun()
        {
            int least = 0, most = 0;
            for (var i = 1; i < run.Count; i++)
            {
                least = run[i].Y < run[least].Y ? i : least;
                most = run[i].Y > run[most].Y ? i : most;
            }

            kept.AddRange(new SortedSet<int> { 0, least, most, run.Count - 1 }.Select(i => run[i]));
            run.Clear();
        }

        foreach (var point in points)
        {
            if (run.Count > 0 && Bin(point.X, column) != Bin(run[0].X, column))
            {
                EndRun();
            }

            run.Add(point);
        }

        if (run.Count > 0)
        {
            EndRun();
        }

        return kept;
    }

    /// <summary>The top of the tallest stem in each column. Y grows downward.</summary>
    public static IEnumerable<ScreenPoint> Stems(IEnumerable<ScreenPoint> tops, double column) =>
        tops.GroupBy(top => Bin(top.X, column)).Select(stems => stems.MinBy(top => top.Y));

    private static int Bin(double place, double width) => (int)Math.Floor(place / width);
}
