using System.Text;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Recognises files that are given as tables of points by mistake.</summary>
internal static class ForeignFiles
{
    public const string CountReads = "not a table of points. Count its reads in bins first, with mosdepth, CNVkit or GATK CollectReadCounts.";
    private const string Unpack = "Unpack it first; only gzip and bgzip are read directly.";
    private const string SaveAsText = "Save the table as CSV or TSV.";

    /// <summary>What the file is and what to do, to follow "this is", or null for what may be a table.</summary>
    /// <param name="head">The first bytes, after any gzip is undone.</param>
    /// <param name="text">The same, decoded.</param>
    public static string? Describe(byte[] head, string text)
    {
        var bytes = Encoding.Latin1.GetString(head);
        text = text.TrimStart('\uFEFF').TrimStart();
        bool Magic(params string[] marks) => marks.Any(mark => bytes.StartsWith(mark, StringComparison.Ordinal));
        bool Begins(params string[] marks) => marks.Any(mark => text.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        bool Has(params string[] marks) => marks.Any(mark => bytes.Contains(mark, StringComparison.OrdinalIgnoreCase));

        return Magic("BAM\u0001") ? $"a BAM file of aligned reads, {CountReads}"
            : Magic("CRAM\u0002", "CRAM\u0003", "CRAM\u0004") ? $"a CRAM file of aligned reads, {CountReads}"
            : Magic("PK\u0003\u0004") && Has("[Content_Types].xml", "xl/", "docProps/", "_rels/", "opendocument.spreadsheet") ? $"an Excel or OpenDocument workbook. {SaveAsText}"
            : Magic("\u00d0\u00cf\u0011\u00e0") ? $"an Excel workbook (.xls). {SaveAsText}"
            : Magic("PK\u0003\u0004", "PK\u0005\u0006") ? $"a zip archive. {Unpack}"
            : Magic("BZh") && Has("1AY&SY") ? $"a bzip2 file. {Unpack}"
            : Magic("\u00fd7zXZ") ? $"an xz file. {Unpack}"
            : Magic("(\u00b5/\u00fd") ? $"a Zstandard file. {Unpack}"
            : Magic("7z\u00bc\u00af") ? $"a 7-Zip archive. {Unpack}"
            : Magic("\u001f\u008b") ? "a file that was gzipped twice. Undo one with gunzip."
            : bytes.Length > 262 && bytes.AsSpan(257).StartsWith("ustar") && bytes.Contains('\0') ? "a tar archive. Unpack it, and give the folder."
            : Magic("PAR1\u0015") ? "a gzipped Parquet file. Undo that with gunzip; Parquet is compressed already."
            : Magic("&\u00fc\u008f\u0088", "\u0088\u008f\u00fc&") ? "a bigWig file. Convert it with bigWigToBedGraph."
            : Magic("\u0089HDF") ? "an HDF5 file. If it is from GATK CollectReadCounts, run that with --format TSV."
            : Magic("ARROW1\0", "FEA1") ? "an Arrow (Feather) file. Write the table as Parquet."
            : Magic("RDX2\n", "RDX3\n", "X\n\0\0") ? $"an R data file. {SaveAsText}"
            : Magic("SQLite format 3") ? $"an SQLite database. {SaveAsText}"
            : Magic("%PDF-") ? "a PDF document. Give the table that it was made from."
            : Magic("\u0089PNG", "\u00ff\u00d8\u00ff") ? "a picture. Give the table that it was made from."
            : Magic("BCF\u0002") ? "a BCF file of variants. Turn it into a VCF with bcftools view."
            : Begins("version https://git-lfs") ? "a Git LFS pointer, not the data. Fetch it with git lfs pull."
            : Begins("<") && Has("<!doctype html", "<html", "<head", "<body", "<table") ? "an HTML page, probably saved in place of a download. Download the raw file again."
            : Begins("<?xml") ? $"an XML document. {SaveAsText}"
            : Begins("{\\rtf") ? "a rich text (RTF) document. Save it as plain text."
            : Begins("{\"", "{\n", "{\r", "[{", "[\n", "[\r") ? $"a JSON document. {SaveAsText}"
            : text.Any(c => c is < '\b' or (> '\r' and < '\u001a')) ? "a binary file of an unknown kind, or a damaged one. Give Parquet, or a text table such as CSV or TSV."
            : null;
    }
}
