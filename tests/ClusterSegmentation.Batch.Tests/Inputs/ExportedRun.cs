using System.Globalization;
using ClusterSegmentation.Formats.Genome;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Batch.Tests.Inputs;

internal sealed record Seg(string Sample, string Chromosome, long Start, long End, double Ratio);

/// <summary>A run whose results are read through the exports.</summary>
public abstract class ExportedRun : TestRun
{
    protected List<string> Warnings { get; } = [];

    protected string Write(string name, IEnumerable<string> lines)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Temp[name]));
        File.WriteAllLines(Temp[name], lines);
        return Temp[name];
    }

    internal string[] Export(Action<ExportJob> export, string genome = null)
    {
        using var text = new StringWriter();
        var job = new ExportJob(ResultFolder.Open(Out), new TabbedWriter(text), Warnings.Add);
        export(job with { Genome = genome is null ? null : ChromosomeLengths.Read(genome) });
        return text.ToString().Split('\n')[..^1];
    }

    internal List<Seg> Segments(Action<ExportJob> export = null, string genome = null) =>
    [
        .. from line in Export(export ?? SegExport.Write, genome).Skip(1)
           let cells = line.Split('\t')
           let numbers = cells[2..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
           select new Seg(cells[0], cells[1], (long)numbers[0], (long)numbers[1], numbers[3]),
    ];
}
