using System.Globalization;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A zero-based, half-open region of a BED file.</summary>
internal readonly record struct BedRegion(string Chromosome, long Start, long End)
{
    public static List<BedRegion> ReadAll(string path)
    {
        using var file = TextFile.Open(InputBytes.Of(path), encoding: null);
        var regions = new List<BedRegion>();
        while (file.ReadLine() is { } line)
        {
            var cells = line.Split(line.Contains('\t') ? ['\t'] : [' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(cell => cell.Trim('"')).ToArray();
            if (cells is [] or [['#', ..], ..] || cells[0].Split(' ')[0] is "track" or "browser"
                || (regions.Count == 0 && ColumnNames.RoleOf(cells[0]) == ColumnRole.Chromosome))
            {
                continue;
            }

            if (cells.Length < 3 || !TryParse(cells[1], out var start) || !TryParse(cells[2], out var end) || end < start)
            {
                throw file.Fault(file.LineNumber, $"is not a BED region: {MessageText.Quote(line)}. Give a chromosome, a start and an end no smaller than it.");
            }

            regions.Add(new BedRegion(cells[0], start, end));
        }

        return regions.Count > 0 ? regions : throw new UserErrorException($"{path}: no regions. Give a BED file with a chromosome, a start and an end on each line.");
    }

    private static bool TryParse(string cell, out long coordinate) =>
        long.TryParse(cell, NumberStyles.AllowExponent | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out coordinate) && coordinate <= ShardReader.MaxCoordinate;
}
