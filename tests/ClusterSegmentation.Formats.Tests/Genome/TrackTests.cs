using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Formats.Tests.Genome;

public sealed class TrackTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void A_bins_mean_is_that_of_its_bases_from_a_sequence_and_from_a_wig()
    {
        var random = new Random(4);
        var bases = new string(random.GetItems<char>("ACGTacgtGC", 8000));
        File.WriteAllText(
            temp["g.fa"], $">chr1 test\r\n{string.Join("\r\n", bases.Chunk(61).Select(c => new string(c)))}");
        File.WriteAllLines(
            temp["g.wig"],
            ["fixedStep chrom=1 start=1 step=8 span=8", .. bases.Chunk(8).Select(cell => $"{100 * Gc(cell)}")]);
        long[] starts = [.. Enumerable.Range(0, 50).Select(_ => 1 + (8L * random.Next(900))).Order()];
        var ends = Array.ConvertAll(starts, start => start + (8 * random.Next(1, 100)) - 1);

        GenomeTrack[] tracks = [new SequenceTrack(temp["g.fa"]), TrackReader.Read(temp["g.wig"], ColumnRole.Gc)];

        foreach (var track in tracks)
        {
            var means = new float[starts.Length];
            GenomeTrack.Unpack(track.Pack()).Average("1", starts, ends, means);
            Assert.All(
                means.Index(),
                bin => Assert.Equal(
                    Gc(bases[(int)(starts[bin.Index] - 1)..(int)ends[bin.Index]].ToArray()), bin.Item, 1e-5));
        }
    }

    [Fact]
    public void A_gap_is_told_from_where_the_track_does_not_reach()
    {
        File.WriteAllText(temp["g.wig"], "fixedStep chrom=1 start=1 step=100 span=100\n-1\n0.4\n0.6\n");
        var means = new float[3];

        TrackReader.Read(temp["g.wig"], ColumnRole.Gc).Average("chr1", [1, 101, 401], [200, 300, 500], means);

        Assert.Equal([GenomeTrack.Gap, 0.5f, float.NaN], means);
    }

    [Theory]
    [InlineData("chr1\t0\t100\t250\n", "takes fractions or percentages")]
    [InlineData(">p\nMEEPQ\n", "has 'E' at base 2")]
    public void Other_files_are_refused(string text, string reason)
    {
        File.WriteAllText(temp["file"], text);
        GenomeTrack Read() =>
            text[0] == '>' ? new SequenceTrack(temp["file"]) : TrackReader.Read(temp["file"], ColumnRole.Gc);

        Assert.Contains(reason, Assert.Throws<UserErrorException>(Read).Message);
    }

    private static double Gc(char[] bases) => (double)bases.Count("GCgc".Contains) / bases.Length;
}
