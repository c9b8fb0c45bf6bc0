using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Tests.Results;

public sealed class ResultCheckTests
{
    private static readonly ProfileRecord Sound = Profile("a");

    private static readonly Dictionary<string, Func<ProfileResult, ProfileResult>> Faults = new()
    {
        ["segments do not cover"] = r => r with { Segments = [r.Segments[0], r.Segments[1] with { LastIndex = 49 }] },
        ["change-points do not match"] = r => r with { ChangePoints = [r.ChangePoints[0] with { Index = 3 }] },
        ["choice of K"] = r => r with { Posterior = r.Posterior with { SelectedK = 99 } },
        ["change_points.probability is out"] = r =>
            r with { ChangePoints = [r.ChangePoints[0] with { Probability = 1.5 }] },
        ["posteriors.change_probability is out"] = r =>
            r with { Posterior = r.Posterior with { ChangeProbability = OneIs(-0.1) } },
        ["posteriors.posterior_mean is out"] = r =>
            r with { Posterior = r.Posterior with { PosteriorMean = OneIs(double.PositiveInfinity) } },
    };

    public static TheoryData<string> FaultNames => [.. Faults.Keys];

    internal static ProfileRecord Profile(string sample)
    {
        long[] positions = [.. Enumerable.Range(1, 50).Select(i => (long)i * sample[0])];
        double[] values = [.. positions.Select((position, i) => (i / 25 * 9) + Math.Sin(position))];
        return new ProfileRecord(new(sample, "1"), positions, positions, values)
        {
            Result = Segmenter.Segment(values, [], ValueKind.Unknown, new()),
        };
    }

    internal static Blob Encode(params IEnumerable<ProfileRecord> profiles)
    {
        var tables = new TableSet();
        tables.AddProfiles(profiles.Select(profile => new Outcome(profile)), PosteriorDetail.Points);
        return tables.Pack();
    }

    [Theory]
    [MemberData(nameof(FaultNames))]
    public void A_result_that_cannot_be_right_is_refused(string fault)
    {
        var answer = Encode(Profile("b"), Sound with { Result = Faults[fault](Sound.Result) });

        Assert.Contains(fault, Assert.Throws<InvalidDataException>(() => Check(answer)).Message);
    }

    [Fact]
    public void A_damaged_answer_is_refused_and_with_a_matching_checksum_never_crashes_the_checks()
    {
        var whole = Encode(Sound);
        var random = new Random(8);
        var refused = 0;
        for (var trial = 0; trial < 1000; trial++)
        {
            var (header, files) = Parcel.Open(whole, TableParcel.Parser);
            var spoilt = files.Select(file => file.ToArray()).ToList();
            var bytes = spoilt[random.Next(spoilt.Count)];
            bytes[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(8));
            files = [.. spoilt.Select(file => Blob.Of(file))];
            Assert.Throws<InvalidDataException>(() => Check(Parcel.Pack(header, files)));

            header.Checksum = Blob.Join(files).Checksum();
            var fault = Record.Exception(() => Check(Parcel.Pack(header, files)));
            Assert.True(fault is null or InvalidDataException, fault?.ToString());
            refused += fault is null ? 0 : 1;
        }

        Assert.Equal(new ProfileKey("a", "1"), Assert.Single(Check(whole).Profiles).Key);
        Assert.True(refused > 300);
    }

    [Fact]
    public void An_answer_without_a_table_of_the_run_is_refused()
    {
        var parcel = Parcel.Open(Encode(Sound), TableParcel.Parser);
        parcel.Header.Names.RemoveAt(parcel.Header.Names.Count - 1);

        Assert.Throws<InvalidDataException>(() => Check(Parcel.Pack(parcel.Header, parcel.Attachments)));
    }

    private static CheckedTables Check(Blob answer) =>
        CheckedTables.Read(answer, ResultTables.OfProfiles(PosteriorDetail.Points));

    private static double[] OneIs(double value) => [.. Enumerable.Range(0, 50).Select(i => i == 17 ? value : 0.1)];
}
