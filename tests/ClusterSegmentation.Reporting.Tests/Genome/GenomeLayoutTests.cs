using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Tests.Genome;

public sealed class GenomeLayoutTests
{
    [Theory]
    [InlineData("chr1 chr10 chr2 chrM chrX chrY", "chr1 chr2 chr10 chrX chrY chrM")]
    [InlineData("X 3R 2L 4 2R 3L", "2L 2R 3R 3L 4 X")]
    [InlineData("I II IX X XI", "I II IX X XI")]
    [InlineData("chr1 chr1_random chr2", "chr1 chr2 chr1_random")]
    public void Chromosomes_are_drawn_in_karyotype_order(string input, string drawn) =>
        Assert.Equal(drawn.Split(' '), GenomeLayout.Karyotype(input.Split(' ')));

    [Fact]
    public void Chromosomes_start_at_their_first_base_unless_only_a_far_stretch_was_measured()
    {
        var genome = new GenomeLayout(["1", "2", "3"], [("3", 9001, 9100), ("1", 200, 500), ("1", 600, 1000)]);

        Assert.Equal([new("1", 0, 1000, 0), new ChromosomeSpan("3", 9000, 9100, 1000)], genome.Chromosomes);
        Assert.Equal(1100, genome.Length);
        Assert.Equal(1050, genome["3"].Place(9050));
    }
}
