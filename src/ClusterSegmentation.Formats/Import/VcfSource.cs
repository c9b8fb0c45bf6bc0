using System.Globalization;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>The reads of each allele at a VCF's SNPs, from its AD field. Their sum is the depth.</summary>
internal sealed class VcfSource : IPointSource
{
    private const int FormatColumn = 8;
    private const int FirstSample = 9;
    private const string NormalLine = "##normal_sample=";

    private readonly InputBytes input;
    private readonly InputOptions options;
    private readonly string[] header;
    private readonly int[] samples;
    private readonly int? normal;
    private long skipped;

    public VcfSource(InputBytes input, InputOptions options)
    {
        this.input = input;
        this.options = options;
        using var file = TextFile.Open(input, options.Encoding);
        (header, var normalName) = ReadHeader(file);
        var columns = Enumerable.Range(FirstSample, header.Length - FirstSample).ToList();
        bool IsNormal(int column) => header[column].Equals(normalName ?? "NORMAL", StringComparison.OrdinalIgnoreCase);
        normal = columns.Count > 1 && columns.FindAll(IsNormal) is [var only] ? only : null;
        samples = [.. columns.Where(column => column != normal)];
        if (samples.Select(NameOf).Distinct().Count() < samples.Length)
        {
            throw file.Fault(file.LineNumber, "names a sample twice. Rename one.");
        }

        // Each sample's depth, then each one's two counts, then the normal's two and its depth.
        ColumnRole[] ofNormal =
            normal is null ? [] : [ColumnRole.NormalRefCount, ColumnRole.NormalAltCount, ColumnRole.NormalDepth];
        int[] CellsOf(int sample) =>
            [Width + (2 * sample), Width + (2 * sample) + 1, .. Enumerable.Range(3 * Width, ofNormal.Length)];
        Extras = new ExtraLayout(
            [ColumnRole.RefCount, ColumnRole.AltCount, .. ofNormal],
            [.. Enumerable.Range(0, Width).Select(CellsOf)],
            HasClasses: false);
    }

    public SourceFormat Format { get; } =
        new("VCF", ValueRule.Count, CoordinateBase.OneBased) { DeclaresCoordinates = true };

    public string Sample => PathNames.Sample(input.Path, options.Columns);

    public bool DeclaresSamples => true;

    public int Width => samples.Length;

    public bool HasWeights => false;

    public ExtraLayout Extras { get; }

    public IReadOnlyList<string> PossibleSampleColumns => [];

    public IEnumerable<string> Details => new[]
    {
        "reads of each allele from AD",
        normal is { } column ? $"the normal is {MessageText.Quote(header[column])}" : null,
        skipped > 0 ? $"{MessageText.Count(skipped, "record")} skipped as filtered, without AD, or no plain SNP" : null,
    }.OfType<string>();

    public IEnumerable<string> Warnings => [];

    public static bool Recognises(TextHead head) =>
        head.Lines is [var first, ..] && first.Text.StartsWith("##fileformat=VCF", StringComparison.Ordinal);

    public void Read(PointSink sink)
    {
        using var file = TextFile.Open(input, options.Encoding);
        ReadHeader(file);
        skipped = 0;
        var cells = new double[Extras.Cells];
        try
        {
            Array.ForEach(samples, column => sink.Sample(NameOf(column)));
            while (sink.WantsMore && file.ReadLine() is { } line)
            {
                if (line is not ("" or ['#', ..]) && !TryAdd(line.Split('\t'), cells, sink))
                {
                    skipped++;
                }
            }
        }
        catch (CellException e)
        {
            throw file.Fault(file.LineNumber, e.Message);
        }

        if (sink.Evidence.Values.Cells == 0)
        {
            throw new UserErrorException(
                $"{input.Path}: this VCF has no SNP that passed its filters and has an AD field. "
                + "Count the alleles with bcftools mpileup -a AD, or GATK's CollectAllelicCounts.");
        }
    }

    private static (string[] Header, string? Normal) ReadHeader(TextFile file)
    {
        string? normal = null;
        var line = file.ReadLine();
        for (; line is "" or ['#', '#', ..]; line = file.ReadLine())
        {
            normal = line.StartsWith(NormalLine, StringComparison.Ordinal) ? line[NormalLine.Length..].Trim() : normal;
        }

        return line?.TrimEnd().Split('\t') is ["#CHROM", ..] header && header.Length > FirstSample
            ? (header, normal)
            : throw file.Fault(
                file.LineNumber, "should be a VCF's #CHROM line with samples. Give a VCF that has their AD fields.");
    }

    /// <summary>
    /// A caller may add a symbolic allele for all others. One of somatic variants marks the inherited.
    /// </summary>
    private static bool IsSnp(string[] record) =>
        record[3].Length == 1
        && record[4].Split(',') is [[not ('.' or '*')]] or [[not ('.' or '*')], ['<', ..]]
        && (record[6] is "PASS" or "." || record[6].Contains("germline", StringComparison.Ordinal));

    private static (double Ref, double Alt) Reads(string genotype, int field)
    {
        double Number(string text) => text == "." ? double.NaN
            : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var reads) ? reads
            : throw new CellException($"has {MessageText.Quote(text)} in AD, which is no count of reads. Correct it.");

        // Fields at the end may be left out.
        return genotype.Split(':').ElementAtOrDefault(field)?.Split(',') switch
        {
            null or ["."] => (double.NaN, double.NaN),
            [var reference, var other, ..] => (Number(reference), Number(other)),
            _ => throw new CellException(
                "has one number in AD, as VarScan writes. Give a VCF whose AD counts the reference allele too."),
        };
    }

    /// <summary>Some callers call every tumour TUMOR.</summary>
    private string NameOf(int column) =>
        samples.Length == 1 && header[column].ToUpperInvariant() is "TUMOR" or "TUMOUR" ? Sample : header[column];

    private bool TryAdd(string[] record, double[] cells, PointSink sink)
    {
        if (record.Length != header.Length
            || !long.TryParse(record[1], NumberStyles.None, CultureInfo.InvariantCulture, out var position))
        {
            throw new CellException(
                $"is not a record of {header.Length} cells with a position. If it is the last, the file is truncated.");
        }

        var field = Array.IndexOf(record[FormatColumn].Split(':'), "AD");
        if (field < 0 || !IsSnp(record))
        {
            return false;
        }

        foreach (var (sample, column) in samples.Index())
        {
            var (reference, other) = Reads(record[column], field);
            cells[sample] = reference + other;
            cells[Width + (2 * sample)] = reference;
            cells[Width + (2 * sample) + 1] = other;
        }

        if (normal is { } normalColumn)
        {
            (cells[^3], cells[^2]) = Reads(record[normalColumn], field);
            cells[^1] = cells[^3] + cells[^2];
        }

        sink.Add(0, sink.Chromosome(record[0]), position, position, cells, weight: 1);
        return true;
    }
}
