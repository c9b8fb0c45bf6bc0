using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>One sample's rows on one chromosome, over all the inputs. It is one profile unless it is split.</summary>
internal sealed class Track(string sample, string chromosome, Source first)
{
    public string Sample => sample;

    public string Chromosome => chromosome;

    /// <summary>The first input that holds it.</summary>
    public Source First => first;

    public long Rows { get; private set; }

    public long Points { get; private set; }

    public ValueKind Kind { get; private set; }

    public bool HasWeights { get; private set; }

    /// <summary>Changes with anything in its rows that could change its result.</summary>
    public ulong Fingerprint { get; private set; }

    /// <summary>Whether every file that holds it is as an earlier release read it.</summary>
    public bool IsInherited { get; private set; } = true;

    /// <summary>Whether every file that holds it says in a column or a folder whose its rows are.</summary>
    public bool IsDeclared { get; private set; } = true;

    /// <summary>Why it cannot be segmented, where the scans show that.</summary>
    public string? Problem { get; private set; }

    /// <summary>A fingerprint, with one more file's rows.</summary>
    public static ulong Extend(ulong fingerprint, ulong rowsHash, ValueKind kind, bool hasWeights) =>
        RowHash.Of(fingerprint, rowsHash, (ulong)kind, hasWeights ? 1UL : 0);

    /// <summary>Adds all the rows that one file has of it.</summary>
    public void Add(Scanned.Types.Piece piece, Scanned scan, Source source)
    {
        var kind = (ValueKind)scan.ValueKind;
        Problem ??= piece.Problem == "" ? null : piece.Problem;
        if (Rows == 0)
        {
            Kind = kind;
            HasWeights = scan.HasWeights;
        }
        else if (!source.IsAllelesOnly && (scan.HasWeights != HasWeights || Family(kind) != Family(Kind)))
        {
            Problem ??= $"{first.Path} and {source.Path} both hold this profile, with different kinds of value or "
                + "with weights in only one. Remove one, rename its sample, or give a file of SNPs with --alleles.";
        }

        Rows += piece.Rows;
        Points += piece.Points;
        IsInherited &= source.IsInherited;
        IsDeclared &= scan.DeclaresSamples;
        Fingerprint = Extend(Fingerprint, piece.Hash, kind, scan.HasWeights);
    }

    private static ValueKind Family(ValueKind kind) => kind == ValueKind.Unknown ? ValueKind.Log2 : kind;
}
