using System.Globalization;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Reporting.Export;
using DuckDB.NET.Data;
using static ClusterSegmentation.Formats.Tests.Results.StoredCohort;

namespace ClusterSegmentation.Reporting.Tests.Export;

public sealed class ExportTests : IDisposable
{
    private readonly StoredCohort cohort = new();
    private readonly Draws draws = new(5);

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Seg_has_six_plain_columns_relative_to_the_baseline()
    {
        var rows = GainAndLoss().Rows(SegExport.Write);

        Assert.Equal(["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"], rows[0]);
        Assert.Equal(
            [
                "s chr10 1 3000 30", "s chr10 3001 4000 10", "s chr10 4001 10000 60",
                "s chr2 1 2000 20", "s chrM 1 100 1",
            ],
            rows[1..].Select(row => string.Join(' ', row[..5])));
        Assert.All(rows[1..].Zip([0, 1, 0, -1, 0]), row => Assert.Equal(row.Second, Real(row.First[5]), 0.05));
        Assert.Empty(cohort.Warnings);
    }

    [Fact]
    public void The_portal_form_drops_the_prefix_and_what_the_portal_refuses()
    {
        var rows = GainAndLoss().Commit([Profile(new("s", "chrx"), [5], starts: [7], ends: [7])])
            .Rows(SegExport.WriteForPortal);

        Assert.Equal(["10", "10", "10", "2", "X"], rows[1..].Select(row => row[1]));
        Assert.Equal(["7", "8"], rows[^1][2..4]);
        Assert.Contains("chrM", cohort.Warnings.Single());
    }

    [Fact]
    public void A_sample_too_fragmented_for_gistic_is_named()
    {
        var profile = Profile(new("busy", "1"), [0]);
        var busy = Enumerable.Range(1, 2501).Select(c => profile with { Key = new("busy", $"{c}") });
        cohort.Commit([.. busy, profile with { Key = new("calm", "1") }]).Export(SegExport.Write);

        Assert.Contains("busy (2501)", cohort.Warnings.Single());
        Assert.DoesNotContain("calm", cohort.Warnings.Single());
    }

    [Fact]
    public void Rows_never_overlap_even_with_overlapping_bins_and_repeated_positions()
    {
        var random = new Random(17);
        for (var sample = 0; sample < 20; sample++)
        {
            var profiles = new List<ProfileRecord>();
            for (var chromosome = 1; chromosome <= 22; chromosome++)
            {
                long position = 0;
                foreach (var part in Enumerable.Range(1, random.Next(1, 4)))
                {
                    long[] starts =
                        [.. random.GetItems([0, 0, 1, 2, 50], random.Next(1, 13)).Select(gap => position += gap)];
                    var widths = random.GetItems([0, 0, 1, 30, 400], starts.Length);
                    long[] ends = [.. starts.Zip(widths, (start, width) => start + width)];
                    var settings = new SegmenterSettings
                    {
                        Preset = Preset.Paper,
                        Inference = new() { Segments = random.Next(1, starts.Length + 1) },
                    };
                    var key = new ProfileKey($"s{sample}", $"{chromosome}", part);
                    var values = draws.Steps(1, (starts.Length, 0));
                    profiles.Add(Profile(key, values, settings, starts: starts, ends: ends));
                }
            }

            cohort.Commit(profiles);
        }

        var (seg, portal) = (cohort.Rows(SegExport.Write)[1..], cohort.Rows(SegExport.WriteForPortal)[1..]);
        foreach (var (rows, leastBases) in new[] { (seg, 1), (portal, 2) })
        {
            Assert.Equal(cohort.Open().Profiles.Sum(p => p.Points), rows.Sum(row => Real(row[4])));
            Assert.All(rows, row => Assert.InRange(Real(row[2]), 1, Real(row[3]) + 1 - leastBases));
            Assert.All(
                rows.Zip(rows[1..]),
                pair => Assert.True(pair.First[1] != pair.Second[1] || Real(pair.Second[2]) > Real(pair.First[3])));
        }

        var track = cohort.Rows(
            job => BedGraphExport.Write(job with { Samples = ["s0"] }, BedGraphValue.PosteriorMean))[1..];
        Assert.All(track, row => Assert.InRange(Real(row[1]), 0, Real(row[2]) - 1));
        Assert.All(
            track.Zip(track[1..]),
            pair => Assert.True(pair.First[0] != pair.Second[0] || Real(pair.Second[1]) >= Real(pair.First[2])));
    }

    [Fact]
    public void Bed_holds_the_intervals_counted_from_zero()
    {
        GainAndLoss().Describe(run => run with { Settings = new Dictionary<string, string> { ["preset"] = "paper" } });

        Assert.Equal("chr10\t3000\t3001\ts\t1000\nchr10\t4000\t4001\ts\t1000\n", cohort.Export(BedExport.Write));
    }

    [Fact]
    public void Bed_and_vcf_state_the_existence_of_each_change()
    {
        var values = draws.Steps(0.02, (100, 0), (10, 1), (100, 0));
        cohort.Commit([WithExistence(Profile(new("s", "1"), values), 0.9, 0.99)]);

        Assert.Equal("1\t10000\t10001\ts\t1000\t.\t0.9", string.Join('\t', cohort.Rows(BedExport.Write)[0]));
        var record = cohort.Rows(VcfExport.Write)[1];
        Assert.Equal("10", record[5]);
        Assert.Contains(";PROB=0.9;POINTS=10;POSEXIST=0.9;ENDEXIST=0.99", record[7]);
    }

    [Fact]
    public void Bedgraph_holds_one_samples_values()
    {
        var changes = GainAndLoss().Rows(job => BedGraphExport.Write(job, BedGraphValue.ChangeProbability));
        var means = cohort.Rows(job => BedGraphExport.Write(job, BedGraphValue.PosteriorMean));

        Assert.Equal("track type=bedGraph name=\"s change_probability\"", changes[0].Single());
        Assert.Equal(
            ["chr10 3000 3100", "chr10 4000 4100"],
            changes[1..].Where(row => Real(row[3]) > 0.5).Select(row => string.Join(' ', row[..3])));
        Assert.Equal(1 + 121, means.Length);
        Assert.Equal(1, Real(means[35][3]), 0.05);
        cohort.Commit([Profile(new("t", "chr2"), [0])]);
        Assert.Contains("--sample", Assert.Throws<UserErrorException>(
            () => cohort.Export(job => BedGraphExport.Write(job, BedGraphValue.PosteriorMean))).Message);
    }

    [Fact]
    public void Vcf_has_one_record_for_each_gain_or_loss()
    {
        var rows = GainAndLoss().Commit([Profile(new("t", "chr10"), draws.Steps(0.03, (10, 0), (5, -1), (30, 0)))])
            .Rows(VcfExport.Write);

        Assert.Equal(["FORMAT", "s", "t"], rows[0][8..]);
        Assert.Equal(
            ["chr10 1000 <DEL> . ./1", "chr10 3000 <DUP> ./1 .", "chr2 1 <DEL> ./1 ."],
            rows[1..].Select(r => $"{r[0]} {r[1]} {r[4]} {r[9]} {r[10]}"));
        Assert.StartsWith(
            "IMPRECISE;SVTYPE=DUP;SVLEN=1000;END=4000;SVCLAIM=D;CIPOS=0,0;CIEND=0,0;SAMPLE=s;", rows[2][7]);
        Assert.Contains("SVLEN=1999;END=2000;", rows[3][7]);
    }

    [Fact]
    public void Vcf_intervals_reach_across_the_gap_between_probes()
    {
        long[] probes = [.. Enumerable.Range(1, 40).Select(i => 1000L * i)];

        var values = draws.Steps(0.03, (10, 0), (10, 1), (20, 0));
        var profile = Profile(new("s", "1"), values, starts: probes, ends: probes);
        var record = cohort.Commit([profile]).Rows(VcfExport.Write)[1];

        // The gain holds the probes at 11,000 to 20,000, and those at 10,000 and 21,000 are outside it.
        Assert.Equal("10999", record[1]);
        Assert.Contains("END=20000;SVCLAIM=D;CIPOS=-999,0;CIEND=0,999;", record[7]);
    }

    [Fact]
    public void Tsv_of_every_table_reads_back_as_the_parquet()
    {
        var settings = new SegmenterSettings { Inference = new() { SegmentPosteriors = true } };
        var profile = Profile(new("007", "1"), draws.Steps(0.6, (30, 0), (30, 2)), settings);
        cohort.Commit([profile, Failed(new("007", "2"), "no usable points")], PosteriorDetail.Full);
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();

        foreach (var table in ResultTables.OfProfiles(PosteriorDetail.Full))
        {
            File.WriteAllText(cohort["table.tsv"], cohort.Export(job => TsvExport.Write(job, table)));
            query.CommandText = $"""
                create or replace table stored as from '{Path.Combine(cohort.Root, table.Name)}/*.parquet';
                create or replace table back as from stored limit 0;
                copy back from '{cohort["table.tsv"]}' (delimiter '\t', header, quote '');
                select (select count(*) from back) > 0
                    and not exists ((from stored except all from back) union all (from back except all from stored))
                """;
            Assert.True((bool)query.ExecuteScalar()!, table.Name);
        }
    }

    [Fact]
    public void A_run_with_no_results_gives_headers_alone()
    {
        cohort.Commit([Failed(new("s", "1"), "no usable points")]);

        Assert.Empty(cohort.Export(BedExport.Write));
        Action<ExportJob>[] exports =
        [
            SegExport.Write, SegExport.WriteForPortal, VcfExport.Write, TsvExport.WriteCalls,
            job => TsvExport.Write(job, ResultTables.Segments),
            job => BedGraphExport.Write(job, BedGraphValue.ChangeProbability),
        ];
        Assert.All(exports, export => Assert.Single(cohort.Rows(export)));
    }

    [Theory]
    [InlineData(-1e-9, "0")]
    [InlineData(1.5e-5, "0.000015")]
    [InlineData(2e15, "2000000000000000")]
    public void Plain_numbers_have_no_exponent_and_no_negative_zero(double value, string text) =>
        Assert.Equal(text, TabbedWriter.PlainText(value));

    private static double Real(string text) => double.Parse(
        text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture);

    private StoredCohort GainAndLoss() => cohort.Commit(
    [
        Profile(new("s", "chr10"), draws.Steps(0.03, (30, 5), (10, 6), (60, 5))),
        Profile(new("s", "chr2"), draws.Steps(0.03, (20, 4))),
        Profile(new("s", "chrM"), [5]),
    ]);
}
