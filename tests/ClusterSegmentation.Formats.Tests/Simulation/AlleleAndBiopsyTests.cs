using ClusterSegmentation.Formats.Simulation;

namespace ClusterSegmentation.Formats.Tests.Simulation;

public sealed class AlleleAndBiopsyTests
{
    private static readonly CopyNumberDesign Plain = new() { Samples = 6, Points = 6000, Chromosomes = 6, Changes = 1 };

    [Fact]
    public void Alleles_leave_the_depths_as_they_are_and_add_copy_neutral_loh()
    {
        var profiles = (Plain with { Alleles = new() }).Draw(2).ToList();

        Assert.Equal(Plain.Draw(2).SelectMany(p => p.Values), profiles.SelectMany(p => p.Values));
        var states = profiles.SelectMany(p => p.Truth).Select(s => (s.CopyNumber, s.MinorCopyNumber)).ToHashSet();
        Assert.Superset(new HashSet<(int?, int?)> { (2, 1), (2, 0), (1, 0), (3, 1) }, states);
        Assert.All(states, state => Assert.InRange(2 * state.MinorCopyNumber!.Value, 0, state.CopyNumber!.Value));
    }

    [Fact]
    public void Reads_follow_the_alleles_copies_and_the_purity()
    {
        var design = Plain with { Alleles = new() { Depth = 100_000, Snps = 0.2 } };

        var snps = design.Draw(2).SelectMany(p => p.Truth.SelectMany(s => Enumerable
            .Range(s.FirstIndex - 1, s.LastIndex - s.FirstIndex + 1)
            .Select(i => (Purity: p.Purity!.Value, Truth: s, Reads: p.Extras.Select(column => column[i]).ToArray()))))
            .Where(snp => !double.IsNaN(snp.Reads[0])).ToList();

        var heterozygous = snps.FindAll(snp => Math.Min(snp.Reads[2], snp.Reads[3]) > 10_000);
        Assert.Equal(0.2, snps.Count / 36_000.0, 0.01);
        Assert.Equal(0.5, (double)heterozygous.Count / snps.Count, 0.02);
        Assert.All(heterozygous, snp =>
        {
            var (purity, truth, reads) = snp;
            var minor = (purity * truth.MinorCopyNumber!.Value) + 1 - purity;
            var total = (purity * truth.CopyNumber!.Value) + (2 * (1 - purity));
            Assert.Equal(minor / total, truth.MinorFraction!.Value, 1e-9);
            Assert.Equal(minor, Math.Min(reads[0], reads[1]) / 50_000, 0.04);
            Assert.Equal(total, (reads[0] + reads[1]) / 50_000, 0.07);
        });
    }

    [Fact]
    public void Biopsies_share_a_germline_and_some_of_their_changes()
    {
        var design = Plain with { Biopsies = 3, Alleles = new(), Depth = 100, Normals = 1 };

        var profiles = design.Draw(5).ToList();

        var patient = profiles.FindAll(p => !p.IsNormal && p.Sheet!.Patient == "patient01");
        Assert.Equal(["tumour01_1", "tumour01_2", "tumour01_3"], patient.Select(p => p.Sample).Distinct());
        Assert.Equal(3, patient.DistinctBy(p => p.Purity).Count());
        var normal = profiles.ToLookup(p => p.Sample)["normal01"].ToDictionary(p => p.Chromosome, p => p.Extras[2]);
        Assert.All(patient, p => Assert.Equal(normal[p.Chromosome], p.Extras[4]));
        var carriers = patient.SelectMany(p => p.Truth.Skip(1).Select(s => (p.Chromosome, s.FirstIndex)))
            .CountBy(change => change).Select(change => change.Value).ToList();
        Assert.Contains(1, carriers);
        Assert.Contains(3, carriers);
    }

    [Fact]
    public async Task The_truth_names_the_patients_and_the_minor_alleles()
    {
        using var temp = new TempFolder();
        var design = new CopyNumberDesign { Samples = 1, Points = 50, Changes = 0, Biopsies = 2, Alleles = new() };

        await Simulator.WriteAsync(design, 1, temp.Root);

        var segments = File.ReadAllLines(temp["_truth/segments.tsv"]);
        Assert.EndsWith("\tcopy_number\tminor_copy_number\tminor_fraction", segments[0], StringComparison.Ordinal);
        Assert.EndsWith("\t2\t1\t0.5", segments[1], StringComparison.Ordinal);
        Assert.Equal(
            ["tumour01_1\tpatient01\t\t", "tumour01_2\tpatient01\t\t"],
            File.ReadLines(temp["_truth/sample_sheet.tsv"]).Skip(1));
    }
}
