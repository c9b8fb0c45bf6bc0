using System.Text;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Formats.Tests.Sheets;

public sealed class SampleSheetTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData("sample\tnormal\tsex\nT 1\tN1\tM\n007\t\tfemale\n", "utf-8")]
    [InlineData(
        "Our cohort, by sample\r\n\r\nSex;Sample ID;Normal;;\r\nXY;\"T 1\"; N1 ;;\r\n2;007;NA\r\n;;\r\n", "utf-16")]
    [InlineData("# made today\n\"\",\"tumor\",\"control\",\"gender\"\n1,T 1,N1,male\n2,007,,F\n2,007,,F", "utf-8")]
    [InlineData("sample,normal,sex,note\nT 1,N1,M,\"first line\nsecond, too\"\n007,,F,a 2\" slide\n", "utf-8")]
    public void A_sheet_is_the_same_however_it_was_saved(string text, string encoding)
    {
        File.WriteAllText(temp["sheet"], text, Encoding.GetEncoding(encoding));

        Assert.Equal(
            [new SheetRow("T 1") { Normal = "N1", Sex = Sex.Male }, new SheetRow("007") { Sex = Sex.Female }],
            SampleSheet.Read(temp["sheet"], null).Rows.Values);
    }

    [Theory]
    [InlineData("name,normal\nT,N", "no header with a column called sample")]
    [InlineData("sample,sex\nT,other", "line 2 has the sex 'other'")]
    [InlineData("sample,normal\nT,N\nT,M", "line 3 names 'T' again")]
    [InlineData("sample,normal\nT,T", "line 2 makes 'T' its own normal")]
    [InlineData("sample,normal\n,N", "line 2 names no sample")]
    [InlineData("sample,normal\nT,1,N", "line 2 has 3 cells")]
    [InlineData("sample,tumour\nT,U", "line 1 has both")]
    [InlineData("sample,normal\n", "no rows")]
    public void A_sheet_that_is_unclear_is_refused_with_its_place(string text, string reason)
    {
        File.WriteAllText(temp["sheet"], text);

        Assert.Contains(reason, Assert.Throws<UserErrorException>(() => SampleSheet.Read(temp["sheet"], null)).Message);
    }
}
