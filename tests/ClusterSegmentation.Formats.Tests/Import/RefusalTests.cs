using System.Text;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Tests.Import;

public sealed class RefusalTests : ImportTestBase
{
    private const string Header = "sample,chr,pos,value\n";

    [Theory]
    [InlineData("", "empty")]
    [InlineData(Header, "no points")]
    [InlineData("\n<!DOCTYPE html>\n<html><body>404</body></html>", "an HTML page")]
    [InlineData("PK\u0003\u0004\u0014\0[Content_Types].xml", "workbook")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer")]
    [InlineData("##fileformat=VCFv4.2\n#CHROM\tPOS\n", "AD fields")]
    [InlineData("@HD\tVN:1.6\nr\t0\t1\t5\t60\t4M\t*\t0\t0\tACGT\tFFFF\n", "SAM file")]
    [InlineData("ID\tchrom\tloc.start\tloc.end\tnum.mark\tseg.mean\nA\t1\t1\t9\t3\t0.5\n", "table of segments")]
    [InlineData("chromosome\tstart\tend\tgene\tlog2\tprobes\n1\t0\t9\t-\t0.5\t3\n", "table of segments")]
    [InlineData("@RG\tID:G\tSM:A\nCONTIG\tPOSITION\tREF_COUNT\n1\t5\t3\n", "no value column")]
    [InlineData("a,b,c,d\n1,5,9,0.5\n1,9,12,0.5\n", "no chromosome column among 'a', 'b', 'c', 'd'")]
    [InlineData("1\t5\t0.5\n1\t6\t0.5\n", "--columns chromosome=1,position=2,value=3")]
    [InlineData("A,1,5,0.5\nA,1,6,0.5\nA,1,7,0.5\nA,1,8,0.5\nA,1,9,0.5\n", "not laid out like bedGraph")]
    [InlineData("chr,pos,log2,lrr\n1,5,1,2\n", "'log2', 'lrr' could each be the value")]
    [InlineData("chr,pos,A,B,score\n1,5,1,2,3\n", "--columns ignore=score")]
    [InlineData("chr,pos,A,A\n1,5,1,2\n", "sample 'A' twice")]
    [InlineData("mouse,chr,pos,value\nA,1,1,0\nA,1,2,0\nA,1,3,0\nB,1,1,0\nB,1,2,0\nB,1,3,0\n", "If one of 'mouse' names the samples")]
    [InlineData(Header + "A,1,5,0.5\n\nA,1,6,high\n", "line 4 has 'high' in column 'value'")]
    [InlineData(Header + "A,1,5,0.5\nA,1,6.5,1\n", "line 3 has '6.5' in column 'pos'")]
    [InlineData(Header + "A,1,5,0.5\nA,1,-6,1\n", "not a position")]
    [InlineData(Header + "A,1,5,0.5\nA,1,6", "line 3 has 3 cells")]
    [InlineData(Header + "A,1,5,0,5\nA,1,6,1,5\n", "decimal commas")]
    [InlineData(Header + "A,1,5,0.5\n,1,6,0.5\n", "merged cells")]
    [InlineData(Header + "A,1,5,0.5\nA,1,6,\"1,234\"\n", "use one mark throughout")]
    [InlineData(Header + "A,1,5,0.5\nsample,value,pos,chr\n", "second header")]
    [InlineData("chr,pos,value,note\n1,5,1,5\"\n1,6,1,x\n1,7,1,3\"\n", "line 2 opens a quote")]
    [InlineData("\"a\nb\"\t0\t10\t1\n1\t10\t20\t2\n", "line 1 opens a quote")]
    [InlineData("probe,chr,pos,A\np,1,5,-1\nTotal,1,5,-1\n", "summary")]
    [InlineData("A,1,5,x,0.5\nsample,chr,pos,note,value\nz,1,5,x,0.5\n", "line 1 looks like a row")]
    [InlineData("1\t0\t10\thigh\n1\t10\t20\t0.5\n", "line 1 looks like a row")]
    [InlineData("ID,chr,pos,value\nA,1,1,0\nA,1,2,0\nA,1,3,0\nB,1,4,0\nB,1,5,0\nB,1,6,0\n", "--columns sample=ID")]
    [InlineData("chr,start,end,value\n1,9,5,1\n", "before the start")]
    [InlineData("fixedStep chrom=1 start=1 step=5\n1\n\n2\n", "line 3 is blank")]
    [InlineData("fixedStep chrom=1 step=5\n1\n", "lacks start=")]
    [InlineData("variableStep chrom=1\n5\n", "a position and a value")]
    public async Task A_refusal_names_the_cause(string text, string cause) => Assert.Contains(cause, await RefusalAsync("t.wig", text));

    [Fact]
    public async Task A_BAM_is_named_through_its_compression() => Assert.Contains("a BAM file", await RefusalAsync("t.tsv", Gzip([.. "BAM\u0001\0\0\0\0"u8])));

    [Fact]
    public async Task A_gzip_file_cut_anywhere_is_refused()
    {
        var whole = Gzip(Encoding.ASCII.GetBytes(Header + string.Concat(Enumerable.Range(1, 40_000).Select(i => $"A,1,{i},0.5\n"))));

        foreach (var length in new[] { 2, 12, 100, whole.Length / 2, whole.Length - 9, whole.Length - 8, whole.Length - 1 })
        {
            Assert.Contains("truncated", await RefusalAsync("t.csv.gz", whole[..length]));
        }
    }

    [Fact]
    public async Task A_bgzip_file_needs_its_last_block()
    {
        static byte[] Block(string text)
        {
            var body = text.Length == 0 ? [3, 0, 0, 0, 0, 0, 0, 0, 0, 0] : Gzip(Encoding.ASCII.GetBytes(text))[10..];
            return [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, (byte)'B', (byte)'C', 2, 0, (byte)(body.Length + 17), 0, .. body];
        }

        byte[] blocks = [.. Block(Header + "A,1,5,"), .. Block("0.5\n")];

        Assert.Equal("A 1:5 0.5", Show(await ImportAsync("t.gz", [.. blocks, .. Block("")])));
        Assert.Contains("truncated", await RefusalAsync("t.gz", blocks));
    }

    [Theory]
    [InlineData("chr;pos;value\n1;5;1,234\n", "comma", "t 1:5 1.234")]
    [InlineData("chr;pos;value\n1;5;1,234\n", "point", "t 1:5 1234")]
    [InlineData("chr;pos;value\n1;5;1.234\n", "point", "t 1:5 1.234")]
    [InlineData("chr,pos,value\n1,50.000,1\n", "comma", "t 1:50000 1")]
    public async Task An_ambiguous_number_asks_for_the_decimal_mark(string text, string mark, string points)
    {
        Assert.Contains("--decimal", await RefusalAsync("t.csv", text));
        Assert.Equal(points, Show(await ImportAsync("t.csv", text, InputOptions.Parse(null, null, decimalMark: mark))));
    }

    [Fact]
    public async Task A_code_page_matters_only_in_the_names_that_are_used()
    {
        var inSample = Encoding.Latin1.GetBytes(Header + "Müller,1,5,0.5\n");

        Assert.Contains("--encoding", await RefusalAsync("t.csv", inSample));
        Assert.Equal("Müller 1:5 0.5", Show(await ImportAsync("t.csv", inSample, InputOptions.Parse(null, null, "cp1252"))));
        Assert.Equal("t 1:5 0.5", Show(await ImportAsync("t.csv", Encoding.Latin1.GetBytes("Größe\nchr,pos,value,note\n1,5,0.5,5 µm\n"))));
    }

    [Theory]
    [InlineData("value")]
    [InlineData("colour=red")]
    [InlineData("value=a,count=b")]
    [InlineData("sample=a,sample=b")]
    public void Bad_column_choices_are_refused(string columns) => Assert.StartsWith("--columns", Assert.Throws<UserErrorException>(() => InputOptions.Parse(columns, null)).Message);
}
