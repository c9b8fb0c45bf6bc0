using System.Text.RegularExpressions;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>
/// How the rows of <c>--alleles</c> are kept apart from the points of the same samples: their names begin with a
/// character that marks them.
/// </summary>
internal static partial class AlleleFiles
{
    private const char OwnMark = '\u0001';

    /// <summary>ASCAT's table of the germline has the tumours' names.</summary>
    private const char GermlineMark = '\u0002';

    public static string OwnRowsOf(string sample) => OwnMark + sample;

    public static string GermlineRowsOf(string sample) => GermlineMark + sample;

    /// <summary>The sample whose alleles such rows are, or null for other rows.</summary>
    public static string? SampleOf(string rows) => rows is [OwnMark or GermlineMark, ..] ? rows[1..] : null;

    /// <summary>Rows with their alleles and no points.</summary>
    /// <param name="slice">As an input's would be read.</param>
    /// <param name="path">Their file.</param>
    /// <param name="isDeclared">Whether the file says whose they are, and not its name.</param>
    public static ProfileSlice Mark(ProfileSlice slice, string path, bool isDeclared)
    {
        var sample = isDeclared ? slice.Sample : Ending().Replace(slice.Sample, "");
        var extras = slice.Extras;
        var problem = slice.Problem;
        if (PointExtras.AlleleRoles.All(role => extras[role].IsEmpty))
        {
            extras = extras.With(ColumnRole.Baf, slice.Value);
            problem ??= AreFractions(slice.Value.Span)
                ? null
                : $"{path} has no column of alleles, and its values are not fractions from 0 to 1. "
                    + "Give --alleles a table of B-allele fractions or of read counts.";
        }

        var missing = new double[slice.Value.Length];
        Array.Fill(missing, double.NaN);
        return slice with
        {
            Sample = Germline().IsMatch(Path.GetFileName(path)) ? GermlineRowsOf(sample) : OwnRowsOf(sample),
            Value = missing,
            Weight = default,
            Extras = extras,
            Problem = problem,
        };
    }

    /// <summary>An array's fractions stray a little, but half of any log ratios are below 0.</summary>
    private static bool AreFractions(ReadOnlySpan<double> values)
    {
        int stray = 0, negative = 0;
        foreach (var value in values)
        {
            stray += value is < -0.25 or > 1.25 ? 1 : 0;
            negative += value < 0 ? 1 : 0;
        }

        return values.Length < 20 || (stray * 20 <= values.Length && negative * 3 <= values.Length);
    }

    [GeneratedRegex("(?<=.)[._-](baf|alleles|snps|hets|allelic[._]?counts|pileup)$", RegexOptions.IgnoreCase)]
    private static partial Regex Ending();

    [GeneratedRegex("(germline|normal)[._ -]?baf", RegexOptions.IgnoreCase)]
    private static partial Regex Germline();
}
