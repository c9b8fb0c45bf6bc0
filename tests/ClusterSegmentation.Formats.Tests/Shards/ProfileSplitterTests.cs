using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Tests.Shards;

public sealed class ProfileSplitterTests : IDisposable
{
    private static readonly long[] Positions = [10, 20, 30, 40, 100, 110];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("chr1\t50\t90\n", "0..4 4..6")]
    [InlineData("track name=x\n# centromeres\n1 19 30 acen\r\n", "0..1 1..3 3..6")]
    [InlineData("chrom,start,end\n1,20,20\n", "0..2 2..6")]
    [InlineData("1\t19\t20\n", "0..1 1..6")]
    [InlineData("1\t0\t35\tp\n1\t35\t500\tq\n", "0..3 3..6")]
    [InlineData("2\t50\t90\n", "0..6")]
    public void Regions_cut_at_their_edges(string bed, string parts) => Assert.Equal(parts, string.Join(' ', Create(bed).Split("1", Positions, Positions)));

    [Theory]
    [InlineData(59, "0..4 4..6")]
    [InlineData(60, "0..6")]
    public void A_gap_is_the_bases_between_points(long gap, string parts) =>
        Assert.Equal(parts, string.Join(' ', ProfileSplitter.Create(null, gap).Split("1", Positions, Positions)));

    [Fact]
    public void A_long_bin_covers_the_gap_after_a_short_one() => Assert.Single(ProfileSplitter.Create(null, 10).Split("1", [1, 5, 100], [99, 6, 200]));

    [Fact]
    public void The_fingerprint_follows_the_cuts_and_not_their_spelling()
    {
        Assert.Equal("", ProfileSplitter.Create(null, null).Fingerprint);
        Assert.Equal(Create("chr1\t5\t9\n2\t1\t4\n").Fingerprint, Create("2 1 4\n1 5 9").Fingerprint);
        Assert.NotEqual(Create("1\t5\t9\n").Fingerprint, Create("1\t5\t10\n").Fingerprint);
    }

    [Theory]
    [InlineData("3000000")]
    [InlineData("3e6")]
    [InlineData("3Mb")]
    [InlineData("3000 kbp")]
    public void Gaps_may_have_units(string text) => Assert.Equal(3_000_000, ProfileSplitter.ParseGap(text));

    [Fact]
    public void A_bad_region_is_refused_by_line() => Assert.Contains("line 2", Assert.Throws<UserErrorException>(() => Create("1\t5\t9\n1\t9\t5\n")).Message);

    private ProfileSplitter Create(string bed)
    {
        File.WriteAllText(folder["regions.bed"], bed);
        return ProfileSplitter.Create(folder["regions.bed"], null);
    }
}
