using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What a file's rows show about it, gathered in constant memory.</summary>
internal sealed class RowEvidence
{
    private const int WatchedPlaces = 2000;

    private readonly CoordinateEvidence intervals = new();
    private readonly Dictionary<(int Sample, int Chromosome, long Start), bool> repeated = [];
    private long lastWatchedStart = -1;

    public ValueEvidence Values { get; } = new();

    public RunEvidence Runs { get; } = new();

    public int Tracks { get; set; }

    public bool IntervalsShowBase => intervals.Verdict is not null;

    /// <summary>Whether most of the first places come again, as they do when several samples are taken for one.</summary>
    public bool PlacesRepeat => repeated.Count > 2 && repeated.Values.Count(again => again) * 2 > repeated.Count;

    public void AddPlace(int sample, int chromosome, long start, long end)
    {
        intervals.Add(start, end);
        if (repeated.Count < WatchedPlaces)
        {
            repeated[(sample, chromosome, start)] = repeated.ContainsKey((sample, chromosome, start));
            lastWatchedStart = Math.Max(lastWatchedStart, start);
        }
        else if (start <= lastWatchedStart && repeated.ContainsKey((sample, chromosome, start)))
        {
            repeated[(sample, chromosome, start)] = true;
        }
    }

    public Interpretation Decide(SourceFormat format, InputOptions options)
    {
        var (scale, _) = Values.Decide(format.Rule);
        var stated = format.DeclaresCoordinates ? format.Coordinates : options.Coordinates;
        var coordinates =
            stated ?? intervals.Proof ?? format.Coordinates ?? intervals.Verdict ?? format.UsualCoordinates;
        var runs = format.MergesRuns ? Runs.Decide(scale.Kind is ValueKind.Linear or ValueKind.Count) : null;
        return new Interpretation(scale, coordinates, Tracks > 1, runs);
    }
}
