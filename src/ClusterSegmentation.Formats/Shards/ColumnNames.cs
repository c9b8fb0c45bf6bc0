namespace ClusterSegmentation.Formats.Shards;

/// <summary>What a column's name says about its values. Where a table has several, the earliest is read.</summary>
internal enum Measure
{
    Value,
    Log2,
    Log10,

    /// <summary>Linear by name, though some tools store logarithms under it.</summary>
    Ratio,
    Count,
    Depth,
    CopyNumber,
    Signal,

    /// <summary>Linear by the user's word.</summary>
    Linear,
}

/// <summary>The usual spellings of column names, compared without case, spaces or punctuation.</summary>
internal static class ColumnNames
{
    private static readonly Dictionary<string, ColumnRole> Roles = Table(
        (ColumnRole.Sample, "sample samples sampleid samplename tumorsamplebarcode"),
        (ColumnRole.Chromosome, "chromosome chromosomes chrom chr chrs chrname chromname chromosomename chrnum contig "
            + "seqname seqnames seqid scaffold"),
        (ColumnRole.Position, "position positions pos maploc mapinfo location bp basepair positionbp posbp "
            + "physicalposition genomicposition chrpos coordinate chromosomalposition chromosomeposition chrposition"),
        (ColumnRole.Start, "start chromstart chrstart startpos startposition posstart startbp binstart windowstart "
            + "locstart begin chromosomestart regionstart targetstart probestart"),
        (ColumnRole.End, "end chromend chrend endpos endposition posend endbp binend windowend locend stop chrstop "
            + "chromstop stoppos stopposition binstop windowstop chromosomeend regionend targetend probeend"),
        (ColumnRole.Weight, "weight weights"));

    private static readonly Dictionary<string, ColumnRole> Extras = Table(
        (ColumnRole.Gc, "gc gccontent gcfraction fractiongc percentgc gcpercent pctgc"),
        (ColumnRole.Mappability, "mappability mapability map"),
        (ColumnRole.BinClass, "binclass"),
        (ColumnRole.Baf, "baf ballelefreq ballelefrequency ballelefraction tumorbaf tumourbaf"),
        (ColumnRole.NormalBaf, "normalbaf germlinebaf"),
        (ColumnRole.RefCount, "refcount refcounts refreads trefcount tumorrefcount tumourrefcount"),
        (ColumnRole.AltCount, "altcount altcounts altreads taltcount tumoraltcount tumouraltcount"),
        (ColumnRole.NormalRefCount, "normalrefcount nrefcount"),
        (ColumnRole.NormalAltCount, "normalaltcount naltcount"));

    private static readonly Dictionary<string, Measure> Measures = Table(
        (Measure.Value, "value values"),
        (Measure.Log2, "log2 log2ratio log2ratios log2r log2copyratio log2cn log2fc log2foldchange logfc logr logratio logrratio lrr l2r cnlr"),
        (Measure.Log10, "log10 log10ratio"),
        (Measure.Ratio, "ratio copyratio linearcopyratio depthratio"),
        (Measure.Count, "count counts readcount readcounts reads nreads numreads"),
        (Measure.Depth, "depth meandepth readdepth coverage meancoverage"),
        (Measure.CopyNumber, "copynumber cn"),
        (Measure.Signal, "signal score datavalue intensity"));

    private static readonly HashSet<string> Subjects = Words("patient patientid subject subjectid individual cellline specimen case caseid profileid");

    private static readonly HashSet<string> SegmentMarks = Words(
        "segmean segmentmean nummark nummarks numprobes nummarkers numpointscopyratio meanlog2copyratio segmedianlogr");

    private static readonly HashSet<string> Annotations = Words(
        "id name names probe probeid probename probeset probesetid snp snpid snpname rsid marker markername clone feature gene genes symbol exon "
        + "region bin binid band cytoband arm strand index idx row rowid rowname rownames unnamed0 indexlevel0 address width length size binsize "
        + "gc gccontent percentgc map mappability bases blacklist residual use valid ideal rmask spread baf ballelefreq ballelefrequency "
        + "gtype genotype medianratio ratiomedian note notes comment comments description");

    private static readonly HashSet<string> Loci = Words(
        "systematicname locus region feature location position coordinate coordinates interval target bin name id");

    public static string Normalise(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static ColumnRole? RoleOf(string name) => Roles.TryGetValue(Normalise(name), out var role) ? role : null;

    public static Measure? MeasureOf(string name) => Measures.TryGetValue(Normalise(name), out var measure) ? measure : null;

    /// <summary>The role of a column that a table need not have.</summary>
    public static ColumnRole? ExtraOf(string name) => Extras.TryGetValue(Normalise(name), out var role) ? role : null;

    /// <summary>Names that stand for the sample where nothing is called so.</summary>
    public static bool IsSubject(string name) => Subjects.Contains(Normalise(name));

    /// <summary>Names under which a place may stand in one cell, as <c>chr1:100-159</c>.</summary>
    public static bool MayHoldLoci(string name) => name.Length == 0 || Loci.Contains(Normalise(name));

    /// <summary>Names that only a table of segments has.</summary>
    public static bool MarksSegments(string name) => SegmentMarks.Contains(Normalise(name));

    /// <summary>Names that describe a probe or bin, and so are not samples of a wide table.</summary>
    public static bool IsAnnotation(string name) => Annotations.Contains(Normalise(name));

    public static HashSet<string> Words(string words) => [.. words.Split(' ')];

    public static Dictionary<string, T> Table<T>(params (T Meaning, string Words)[] rows)
    {
        var table = new Dictionary<string, T>();
        foreach (var (meaning, words) in rows)
        {
            foreach (var word in words.Split(' '))
            {
                table.Add(word, meaning);
            }
        }

        return table;
    }
}
