using ClusterSegmentation.Formats.Genome;

namespace ClusterSegmentation.Formats.Tests.Genome;

public sealed class GeneFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("track name=x\n#note\nchr1|100|900|A|0|+\nchr2|0|50|B\n")]
    [InlineData("chrom start end name\r\nchr1 100 300 A\r\nchr2 0 50 B\r\nchr1 700 900 A\r\n")]
    [InlineData("""
        #!genome-build x
        chr1|h|gene|101|900|.|+|.|gene_id "G1"; gene_type "x"; gene_name "A";
        chr1|h|exon|101|300|.|+|.|gene_id "G1"; transcript_id "T"; gene_name "A";
        chr2|h|gene|1|50|.|-|.|gene_id "B"; gene_version "2";
        """)]
    [InlineData("""
        chr1|u|exon|700|900|.|+|.|gene_id "A"; transcript_id "T";
        chr1|u|exon|101|300|.|+|.|gene_id "A"; transcript_id "T";
        chr2|u|exon|1|50|.|-|.|gene_id "B"; transcript_id "U";
        """)]
    [InlineData("""
        ##gff-version 3
        chr1|e|chromosome|1|9000|.|.|.|ID=chromosome:1;Name=1
        chr1|e|gene|101|900|.|+|.|ID=gene:G1;Name=A;gene_id=G1
        chr1|e|mRNA|101|900|.|+|.|ID=T;Parent=gene:G1;Name=A-201
        chr2|e|ncRNA_gene|1|50|.|-|.|ID=gene:G2;Name=%42
        ##FASTA
        >chr1
        """)]
    public void Every_layout_gives_the_same_genes(string text) =>
        Assert.Equal([new Gene("A", "chr1", 101, 900), new Gene("B", "chr2", 1, 50)], Read(text));

    [Fact]
    public void Distant_rows_of_one_name_stay_apart_and_a_row_with_none_is_named_by_its_place()
    {
        var genes = Read("1|0|10|U6\n1|9000000|9000010|U6\n2|0|10|U6\n3|4|9\n");

        Assert.Equal(["U6", "U6", "U6", "3:5-9"], genes.Select(gene => gene.Name));
        Assert.Equal([10, 9000010, 10, 9], genes.Select(gene => gene.End));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("# nothing\n", "no genes")]
    [InlineData("TP53\nMYC\n", "line 1 has 1 column.")]
    [InlineData("1|5|9|A\n1|9|5|B\n", "line 2 covers no base")]
    [InlineData("1|5|9|A\n1|1e+05|200000|B\n", "line 2 has '1e+05' where a position belongs")]
    [InlineData("TP53|17|7668421|7687490\n", "line 1 has a number where the name belongs")]
    [InlineData("1|h|gene|1|9|.|+|.|gene_id \"A\";\n1|h|gene|1|9\n", "line 2 has 5 columns")]
    [InlineData("1|h|gene|1|9|.|+|.|note \"A\";\n", "line 1 is a gene with no gene_id")]
    public void A_damaged_file_is_refused_with_its_place(string text, string expected)
    {
        var message = Assert.Throws<UserErrorException>(() => Read(text)).Message;

        Assert.StartsWith(folder["genes"], message);
        Assert.Contains(expected, message);
    }

    private IReadOnlyList<Gene> Read(string text)
    {
        File.WriteAllText(folder["genes"], text.Replace('|', '\t'));
        return GeneFile.Read(folder["genes"]).Genes;
    }
}
