using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tests.Shards;

internal sealed record Point(string Sample, string Chromosome, long Start, long End, double Value, double Weight = 1);

/// <summary>Everything that a shard reads as.</summary>
internal sealed record ShardContents(ValueKind Kind, List<Point> Points, string Notes, List<string> Problems)
{
    /// <summary>Reads it as a run does: cut into excerpts, here of one row group each after the first.</summary>
    public static Task<ShardContents> ReadAsync(string path, InputOptions options = null)
    {
        options ??= new InputOptions();
        var shard = InputBytes.Of(path);
        var index = new ShardIndex(shard, options);
        var whole = new ShardReader(shard with { Bytes = index.Excerpt(0, index.GroupCount) }, options);
        var (points, problems, unplaced) = (new List<Point>(), new List<string>(), 0L);
        for (var group = 0; group < index.GroupCount; group++)
        {
            var excerpt = shard with { Bytes = index.Excerpt(group, group + 1) };
            var reader = new ShardReader(excerpt, options with { Coordinates = whole.Coordinates }, group);
            var slices = reader.Read(0);
            unplaced += reader.Unplaced;
            problems.AddRange(slices.Select(s => s.Problem).OfType<string>());
            points.AddRange(slices.SelectMany(PointsOf));
        }

        var notes = string.Join('\n', whole.Notes.Concat(ShardReader.NoteUnplaced(unplaced)));
        return Task.FromResult(new ShardContents(whole.Kind, points, notes, problems));
    }

    private static IEnumerable<Point> PointsOf(ProfileSlice s) =>
        Enumerable.Range(0, s.Value.Length).Select(i => new Point(
        s.Sample, s.Chromosome, s.Start.Span[i], s.End.Span[i], s.Value.Span[i], s.Weight.IsEmpty
            ? 1
            : s.Weight.Span[i]));
}
