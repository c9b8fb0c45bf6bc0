using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Reference;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Simulation;

namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>From raw depth to levels, through whole runs.</summary>
public sealed class CorrectionTests : TestRun
{
    /// <summary>Eight chromosomes of 600 bins. The last two are rich in GC, and gained whole.</summary>
    private const string Biased = """
        SELECT 'S' AS sample, c::VARCHAR AS chromosome, 1000 * i + 1 AS start, 1000 * i + 1000 AS "end", gc,
            round(300 * (CASE WHEN c > 6 THEN 1.5 ELSE 1 END) * 2 ^ (-40 * (gc - 0.38) ^ 2 - 3 * gc + 1)
                * (0.85 + 0.3 * (hash(c, i, 1) % 1000) / 1000))::INT AS count
        FROM (SELECT c, i, round(0.3 + 0.16 * (hash(c, i) % 1000) / 1000 + 0.03 * sin(i / 40)
            + (CASE WHEN c > 6 THEN 0.12 ELSE 0 END), 3) AS gc FROM range(1, 9) a(c), range(600) b(i))
        """;

    private string Panel => Temp["panel.parquet"];

    private string Normals => Temp[$"in/{Simulator.NormalsFolder}"];

    [Fact]
    public async Task Gains_of_whole_chromosomes_rich_in_GC_keep_their_level()
    {
        Shard("biased", Biased);

        await RunAsync();

        AssertGainsAreRight();
        Assert.Equal(["gc"], Samples("corrections"));
        Assert.Equal(["true"], Samples("(noise_sd_before > 2 * noise_sd AND gc_curves LIKE '%log2%')::VARCHAR"));
        Assert.Empty(Tables.Select(Out, "posteriors", "value", "value < 50 OR corrected IS NULL"));
    }

    [Theory]
    [InlineData("gc", "track.bedgraph")]
    [InlineData("gc", "track.tsv.gz")]
    [InlineData("genome", "genome.fa")]
    public async Task GC_may_come_from_a_track_on_another_grid_or_from_the_sequence(string option, string name)
    {
        Shard("biased", $"SELECT * EXCLUDE (gc) FROM ({Biased})");
        var halves = $"FROM ({Biased}), range(2) h(h) ORDER BY chromosome, start, h";
        Tables.Query(name switch
        {
            "track.bedgraph" => $"""
                COPY (SELECT 'chr' || chromosome, start - 1 + 500 * h, start + 499 + 500 * h,
                    100 * gc + 4 * h - 2 {halves}) TO '{Temp[name]}' (FORMAT csv, DELIMITER '\t', HEADER false)
                """,
            "track.tsv.gz" => $"""
                COPY (SELECT chromosome AS CONTIG, start + 500 * h AS "START", start + 499 + 500 * h AS "END",
                    0.9 AS MAPPABILITY, gc AS GC_CONTENT {halves}) TO '{Temp[name]}' (DELIMITER '\t')
                """,
            _ => $"""
                COPY (SELECT CASE WHEN h = 0 THEN '>chr' || chromosome
                    ELSE repeat('g', (1000 * gc)::INT) || repeat('A', 1000 - (1000 * gc)::INT) END
                    {halves.Replace("ORDER", "WHERE h = 1 OR start = 1 ORDER")})
                TO '{Temp[name]}' (FORMAT csv, HEADER false)
                """,
        });

        var run = await RunAsync($"{option}={Temp[name]}");

        AssertGainsAreRight();
        Assert.StartsWith("sha256:", run.Settings[option]);
        Assert.Equal(option == "genome" ? 600_000 : null, run.ChromosomeLengths?["8"]);
    }

    [Theory]
    [InlineData("gc=none")]
    [InlineData("preset=paper max-segments=3")]
    public async Task Correction_can_be_off(string options)
    {
        Shard("biased", $"FROM ({Biased}) WHERE start < 100000");

        await RunAsync(options);

        Assert.Empty(Tables.Select(Out, "samples", "sample", "corrections IS NOT NULL"));
        Assert.Empty(Tables.Select(Out, "posteriors", "sample", "corrected IS NOT NULL"));
    }

    [Fact]
    public async Task An_arrays_GC_waves_go_and_its_step_stays()
    {
        Shard("array", """
            SELECT c::VARCHAR AS chromosome, 5000 * i + 1 AS position, 42 + 6 * sin(i / 60 + c) AS gc,
                0.1 + 0.04 * (gc - 42) + (CASE WHEN c = 1 AND i >= 700 THEN 0.4 ELSE 0 END)
                + 0.4 * ((hash(c, i) % 1000) / 1000 - 0.5) AS log2 FROM range(1, 4) a(c), range(1500) b(i)
            """);

        await RunAsync();

        Assert.Equal(["0.1", "0.1", "0.1", "0.5"], Tables.Select(Out, "segments", "round(mean, 1)", "true").Order());
    }

    [Fact]
    public async Task Unusable_bins_are_masked_and_counted_and_unequal_targets_are_flat()
    {
        Shard("masked", $"""
            SELECT * REPLACE (CASE WHEN start < 10000 THEN 0 ELSE count END AS count),
                CASE WHEN start < 10000 THEN 5 ELSE 95 END AS mappability FROM ({Biased})
            """);
        var files = Repository.PathOf("tests", "ClusterSegmentation.Batch.Tests", "Inputs", "Files");
        File.Copy(Path.Combine(files, "unequal_targets.counts.tsv"), Temp["in/targets.tsv"]);

        await RunAsync();

        Assert.Equal(["S 80 8", "S1 0 1"], Samples("concat_ws(' ', sample, n_masked, n_segments)"));
        Assert.Empty(Tables.Select(Out, "profiles", "sample", "n_dropped <> n_masked"));
    }

    [Fact]
    public async Task A_panel_gives_the_true_levels_in_both_sexes_and_leaves_out_odd_normals()
    {
        await SimulateAsync(normals: 8);
        string Copy(string name, string count) => Tables.Write(
            $"{Normals}/{name}.parquet",
            $"SELECT * REPLACE ('{name}' AS sample, ({count})::INT AS count) FROM '{Normals}/sim*.parquet' "
            + "WHERE sample = 'normal08'");
        Copy("trisomy", "count * (CASE WHEN chromosome = 'chr8' THEN 1.5 ELSE 1 END)");
        Copy("noisy", "count * (0.4 + (hash(position, chromosome) % 100) / 80)");

        var normals = (await BuildPanelAsync()).Normals;
        var run = await RunAsync($"reference={Panel}");

        Assert.Equal(["noisy", "trisomy"], normals.Where(n => n.LeftOut is not null).Select(n => n.Name));
        Assert.Contains(Messages, message => message.Contains("'trisomy' is left out. It is aneuploid"));
        Assert.Equal(0, run.Profiles.Failed);
        Assert.Equal(["female", "male"], Samples("sex"));
        Assert.Equal(
            ["tumour01 chrY"], Tables.Select(Out, "profiles", "sample || ' ' || chromosome", "status = 'masked'"));
        AssertLevelsAreTrue(within: 0.06);
    }

    [Fact]
    public async Task Bins_of_another_kit_and_values_that_are_corrected_already_are_refused()
    {
        await SimulateAsync(normals: 3);
        await BuildPanelAsync();
        var tumour = $"FROM '{Temp["in"]}/sim*.parquet' WHERE sample = 'tumour01'";
        Shard("shifted", $"SELECT * REPLACE ('shifted' AS sample, position + 77 AS position) {tumour}");
        Shard(
            "ratios", $"SELECT 'ratios' AS sample, chromosome, position, (hash(position) % 99) / 500 AS log2 {tumour}");

        await RunAsync($"reference={Panel}");

        string Error(string sample) =>
            Tables.Select(Out, "profiles", "DISTINCT error", $"sample = '{sample}'").Single();
        Assert.Contains("another kit, bin size or genome build", Error("shifted"));
        Assert.Contains("corrected already", Error("ratios"));
        Assert.Empty(Tables.Select(Out, "profiles", "error", "sample LIKE 'tumour%' AND status = 'failed'"));
        var refusal = Assert.Throws<UserErrorException>(() => Settings($"reference={Temp["in/ratios.parquet"]}"));
        Assert.Contains("is not a panel", refusal.Message);
    }

    [Fact]
    public async Task A_worker_elsewhere_is_sent_the_panel_once_and_gives_the_same_rows()
    {
        await SimulateAsync(normals: 3, tumours: 4);
        await BuildPanelAsync();
        Shard("first", $"SELECT * REPLACE ('first' AS sample) FROM '{Temp["in"]}/sim*.parquet' LIMIT 6000");
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var address = new HostPort("127.0.0.1", ((IPEndPoint)probe.LocalEndpoint).Port);
        probe.Stop();
        var carried = new List<bool>();
        Blob Watch(Blob task, StageContext context)
        {
            carried.AddRange(Parcel.Open(task, Order.Parser).Header.Prepare is { } order ? [order.HasShared] : []);
            return StageRunner.Run(task, context);
        }

        var setup = WorkerSetup.ForProcess(1) with { Compute = Watch };
        var worker = new WorkerHost(new WorkerRequest(address, new HostOptions(1)), setup, _ => { }).RunAsync(default);
        await RunAsync(Request($"reference={Panel}") with { Host = new(0) { Network = new() { Listen = address } } });
        await worker.WaitAsync(TimeSpan.FromMinutes(1));

        Assert.Equal([true, false], carried.Distinct());
        Assert.Single(carried, isCarried => isCarried);
        await AssertUndisturbedAsync($"reference={Panel}");
    }

    [Fact]
    public async Task A_changed_normal_or_sheet_outdates_only_its_tumour_and_unknown_names_are_named()
    {
        await SimulateAsync(normals: 3);
        Task<ClusterSegmentation.Formats.Tables.RunManifest> RunWith(string sheet)
        {
            File.WriteAllText(Temp["sheet.csv"], $"\uFEFFTumour;Matched normal\r\n{sheet}");
            return RunAsync(Request($"sample-sheet={Temp["sheet.csv"]}") with { Inputs = [Temp["in"], Normals] });
        }

        await RunWith("tumour01;normal01\ntumour02;normal02\ntumor03;normal03");
        Assert.Equal(
            ["tumour01 normal01 female", "tumour02 normal02 male"], Samples("concat_ws(' ', sample, normal, sex)"));
        Assert.Contains(Messages, message => message.Contains("names 'tumor03', which no input has"));
        AssertLevelsAreTrue(within: 0.25);
        var before = Tables.Computations(Out);

        var run = await RunWith("tumour01;normal03\ntumour02;normal02\nnormal01;nobody");

        Assert.Equal(24, Tables.Computations(
            Out).Intersect(before).Count(line => line.StartsWith("tumour02", StringComparison.Ordinal)));
        Assert.Equal(["normal03"], Tables.Select(Out, "samples", "normal", "sample = 'tumour01'"));
        Assert.Equal(24, run.Profiles.Failed);
        Assert.Contains(Messages, message => message.Contains("the normal 'nobody', which is in no input"));
    }

    [Fact]
    public async Task CNVkits_two_files_form_one_sample_for_a_panel_and_under_it()
    {
        foreach (var (folder, sample) in new[] { ("n", "N1"), ("n", "N2"), ("n", "N3"), ("in", "T") })
        {
            Directory.CreateDirectory(Temp[folder]);
            foreach (var (binClass, depth, place) in new[] { ("target", 8, 0), ("antitarget", -2, 200) })
            {
                Tables.Query($"""
                    COPY (SELECT 'chr1' AS chromosome, 1000 * i + {place} AS start, start + 150 AS "end", '-' AS gene,
                        {depth} + (hash(i, {place}) % 100) / 50 + (hash(i, '{sample}', {place}) % 100) / 400
                        - ('{sample}' = 'T' AND i >= 200)::INT AS log2 FROM range(300) b(i))
                    TO '{Temp[$"{folder}/{sample}.{binClass}coverage.cnn"]}' (FORMAT csv, DELIMITER '\t')
                    """);
            }
        }

        await BuildPanelAsync(Temp["n"]);
        await RunAsync($"reference={Panel}");

        Assert.Equal(["T 200", "T 400"], Tables.Select(Out, "segments", "sample || ' ' || n_points", "true"));
    }

    [Fact]
    public async Task A_mans_X_is_no_loss_in_counts_that_are_not_corrected()
    {
        Shard("man", """
            SELECT c AS chromosome, i + 1 AS position, (CASE WHEN c > '9' THEN 90 ELSE 190 END + hash(c, i) % 21)::INT
                AS count FROM unnest(['1', '2', '3', 'X', 'Y']) a(c), range(100) b(i)
            """);

        await RunAsync();

        var profiles =
            Analysis.Calling.CallReader.ReadSamples(Formats.Results.ResultFolder.Open(Out)).Single().Profiles;
        Assert.All(profiles, profile => Assert.InRange(profile.Relative(profile.Segments.Single().Mean), -0.05, 0.05));
        Assert.Equal(["count"], Tables.Select(Out, "profiles", "DISTINCT scale", "true"));
        Assert.Equal(["male"], Samples("sex"));
    }

    private List<string> Samples(string cell) => [.. Tables.Select(Out, "samples", cell, "true").Order()];

    private void AssertGainsAreRight()
    {
        var levels = Tables.Select(Out, "segments", "mean - (chromosome > '6')::INT * log2(1.5)", "true");
        Assert.Equal(8, levels.Count);
        Assert.All(levels, level => Assert.InRange(double.Parse(level, CultureInfo.InvariantCulture), -0.03, 0.03));
    }

    private Task<SimulationSummary> SimulateAsync(int normals, int tumours = 2) => Simulator.WriteAsync(
        new CopyNumberDesign
        {
            Samples = tumours,
            Points = 6000,
            Chromosomes = 24,
            Changes = 0.3,
            Noise = 0.05,
            Outliers = 0,
            Depth = 1000,
            GcBias = 1,
            Normals = normals,
        },
        seed: 5,
        Temp["in"]);

    private Task<ReferenceOutcome> BuildPanelAsync(string folder = null) =>
        new ReferenceRun([folder ?? Normals], Panel, new RunSettings(_ => null, joinsTargets: true), threads: 2)
            .ExecuteAsync(new RunProgress(Messages.Enqueue), default);

    /// <summary>For 95% of the points. A man's X and Y are against one copy.</summary>
    private void AssertLevelsAreTrue(double within)
    {
        var share = Tables.Query($"""
            SELECT avg((abs(posterior_mean - log2(t.mean / 1000)
                - (t.sample = 'tumour02' AND t.chromosome IN ('chrX', 'chrY'))::INT) < {within})::INT)
            FROM {Tables.From(Out, "posteriors")} p JOIN '{Temp["in/_truth/segments.tsv"]}' t
            ON p.sample = t.sample AND p.chromosome = t.chromosome AND p.start BETWEEN t.start AND t."end"
            """);
        Assert.InRange(double.Parse(share.Single(), CultureInfo.InvariantCulture), 0.95, 1);
    }
}
