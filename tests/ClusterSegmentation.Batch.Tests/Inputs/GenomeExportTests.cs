using System.IO.Compression;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>How exports place rows on the genome: its lengths, its gaps and its chromosomes' names.</summary>
public sealed class GenomeExportTests : ExportedRun
{
    [Fact]
    public void Lengths_are_the_same_from_a_FASTA_file_its_index_and_its_sizes()
    {
        var fasta = Write("g.fa", [">chr1 first", new string('A', 100_000), "acgtN\r", "", ">chrM", "AC"]);
        using (var packed = new GZipStream(File.Create(Temp["g.fa.gz"]), CompressionLevel.Fastest))
        {
            packed.Write(File.ReadAllBytes(fasta));
        }

        var index = Write("g.fai", ["chr1\t100005\t12\t60\t61", "chrM\t2\t9\t60\t61"]);
        string[] paths = [fasta, Temp["g.fa.gz"], index, Write("g.sizes", ["1 100005", "MT 2"])];

        Assert.All(paths.Select(ChromosomeLengths.Read), genome =>
            Assert.Equal([100_005, 2, null], ((string[])["1", "MT", "2"]).Select(genome.Of)));
        var regions = Write("g.bed", ["chr1\t5\t100"]);
        Assert.Contains("line 1", Assert.Throws<UserErrorException>(() => ChromosomeLengths.Read(regions)).Message);
    }

    [Fact]
    public async Task Every_export_ends_where_the_chromosome_does()
    {
        await RunWithGainAsync(gap: 0);
        var genome = Write("g.sizes", ["chr1\t39500"]);

        Assert.Equal(39_500, Segments(SegExport.Write, genome)[^1].End);
        Assert.Equal(39_500, Segments(SegExport.WriteForPortal, genome)[^1].End);
        Assert.Contains("\t28001\t39500\t", Export(TsvExport.WriteCalls, genome)[^1]);
        Assert.Contains("\t39500\t", Export(job => RecurrenceExport.Write(job, null, null), genome)[^1]);
        Assert.Contains("\t39500\t", Export(job => BedGraphExport.Write(job, BedGraphValue.PosteriorMean), genome)[^1]);
        var vcf = Export(VcfExport.Write, genome);
        Assert.Contains("##contig=<ID=1,length=39500>", vcf);
        Assert.Contains("SVLEN=11500;END=39500;", vcf[^1]);
        Assert.All(Warnings, warning => Assert.StartsWith("Clipped 1 row", warning));

        Assert.Empty(Export(BedExport.Write, Write("short.sizes", ["1\t20000"])));
        Assert.StartsWith("Left out 1 row", Warnings[^1]);
        Assert.Throws<UserErrorException>(() => Export(SegExport.Write, Write("other.sizes", ["2\t5"])));
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(3_000_000, "3000000")]
    public async Task A_call_says_that_it_bridges_a_stretch_with_no_data(int gap, string stated)
    {
        await RunWithGainAsync(gap);

        var calls = Export(TsvExport.WriteCalls);
        Assert.Equal(stated, calls[^1].Split('\t')[calls[0].Split('\t').IndexOf("longest_gap")]);
        Assert.Equal(gap > 0, Export(VcfExport.Write)[^1].Contains($";GAP={stated}\t"));
        Assert.Equal(gap > 0 ? 2 : 0, Warnings.Count(warning => warning.Contains("no data")));
    }

    [Fact]
    public async Task The_older_VCF_has_only_what_its_version_defines()
    {
        await RunWithGainAsync(gap: 0, step: -1);

        var vcf = Export(job => VcfExport.Write(job, VcfVersion.V42));

        Assert.Equal("##fileformat=VCFv4.2", vcf[0]);
        Assert.Contains("SVTYPE=DEL;SVLEN=-12000;END=40000;CIPOS", vcf[^1]);
        Assert.DoesNotContain(vcf, line => line.Contains("SVCLAIM"));
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("scale=log2", 0)]
    public async Task A_scale_that_nothing_states_is_said_to_be_assumed(string options, int times)
    {
        await RunWithGainAsync(gap: 0, options: options);

        Export(job => job.StateAssumptions());

        Assert.Equal(times, Messages.Count(message => message.Contains("assumed to be log2")));
        Assert.Equal(times, Warnings.Count(warning => warning.Contains("assumed to be log2")));
    }

    [Theory]
    [InlineData("chr1 chrX chrM|1 23 MT", "chr1 chrX chrM")]
    [InlineData("X Y|23 24|24 25", "X Y")]
    [InlineData("23 X|23", "23 X")]
    [InlineData("X|23 29", "X 23 29")]
    [InlineData("23|24", "23 24")]
    [InlineData("chr1 1|1", "chr1 1")]
    public void Samples_meet_on_the_chromosomes_that_are_surely_one(string samples, string names)
    {
        var keys = samples.Split('|')
            .SelectMany((sample, i) => sample.Split(' ').Select(name => new ProfileKey($"{i}", name)))
            .ToList();

        var cohort = new CohortChromosomes([.. keys.Select(key => key.Chromosome).Distinct()], keys);

        Assert.Equal(names, string.Join(' ', cohort.Names));
    }

    /// <summary>Forty bins of 1,000 bases, of which the last twelve step, with a gap among those.</summary>
    private Task<RunManifest> RunWithGainAsync(int gap, int step = 1, string options = "")
    {
        Shard("s", $"""
            SELECT 1 AS chromosome, 1000 * i + 1 + (i >= 34)::INT * {gap} AS start, start + 999 AS "end",
                (i >= 28)::INT * {step} + sin(i * i) / 10 AS value FROM range(40) t(i)
            """);
        return RunAsync(options);
    }
}
