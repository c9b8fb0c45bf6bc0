using System.IO.Hashing;
using System.Text;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Sheets;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>The samples that are segmented together, in order of their names.</summary>
internal sealed class Patient(string name, IReadOnlyList<Sample> samples)
{
    private ulong? fingerprint;

    public string Name => name;

    public IReadOnlyList<Sample> Samples => samples;

    public ulong Fingerprint => fingerprint ??=
        samples.Aggregate(RowHash.Of(name), (hash, sample) => RowHash.Of(hash, RowHash.Of(sample.Name), sample.Alone));
}

/// <summary>A sample's tracks, where their rows lie, and what else its results depend on.</summary>
internal sealed class Sample(string name)
{
    private ulong? fingerprint;

    public string Name => name;

    /// <summary>In order of first appearance.</summary>
    public List<Track> Tracks { get; } = [];

    /// <summary>Its rows in the inputs that are read as they are.</summary>
    public List<GroupRange> InPlace { get; } = [];

    /// <summary>Whether it also has rows in inputs that are regrouped.</summary>
    public bool HasRegroupedRows { get; set; }

    /// <summary>The inputs whose rows are taken for its own by the file's name or a heading.</summary>
    public List<Source> AssumedIn { get; } = [];

    public long Rows => Tracks.Sum(track => track.Rows);

    /// <summary>Its matched normal.</summary>
    public Sample? Normal { get; set; }

    /// <summary>Its rows in the files of <c>--alleles</c>.</summary>
    public Sample? Alleles { get; set; }

    /// <summary>Those of its normal.</summary>
    public Sample? NormalAlleles { get; set; }

    /// <summary>Null unless it is segmented with other samples.</summary>
    public Patient? Patient { get; set; }

    /// <summary>What the sample sheet says.</summary>
    public Sex Sex { get; set; }

    /// <summary>Why none of its profiles can be segmented, or null.</summary>
    public string? Problem { get; set; }

    /// <summary>The hash of the panel and the tracks that correct it, or 0.</summary>
    public ulong SharedFiles { get; set; }

    /// <summary>The other rows that are read for it.</summary>
    public IEnumerable<Sample> Others => new[] { Normal, Alleles, NormalAlleles }.OfType<Sample>();

    /// <summary>Whether its results depend on anything but its own rows and the settings.</summary>
    public bool HasContext =>
        Others.Any() || Patient is not null || Sex != Sex.Unknown || Problem is not null || SharedFiles != 0;

    /// <summary>Changes with anything that its results depend on. It is asked for once all that is known.</summary>
    public ulong Fingerprint => fingerprint ??= Patient?.Fingerprint ?? Alone;

    /// <summary>The same, without its patient's other samples.</summary>
    public ulong Alone => !HasContext ? OfRows : Others.Aggregate(
        RowHash.Of(OfRows, RowHash.Of(Problem ?? ""), (ulong)Sex, SharedFiles),
        (hash, other) => RowHash.Of(hash, RowHash.Of(other.Name), other.OfRows));

    /// <summary>Changes with any of its tracks, but not with their order.</summary>
    private ulong OfRows => Tracks
        .OrderBy(track => track.Chromosome, StringComparer.Ordinal)
        .Aggregate(0UL, (hash, track) => RowHash.Of(hash, NameHash(track.Chromosome), track.Fingerprint));

    private static ulong NameHash(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));
}
