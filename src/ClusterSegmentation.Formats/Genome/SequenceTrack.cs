using System.Buffers;
using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Genome;

/// <summary>A sequence's GC, counted in cells of equal length: 8 bases, or 64 for a genome as long as ours.</summary>
internal sealed class SequenceTrack : GenomeTrack
{
    /// <summary>Beyond these, the cells are made twice as long for as long as a byte can count their bases.</summary>
    private const long MostCells = 64 << 20;

    private const int LongestCell = 128;

    private static readonly SearchValues<char> Nucleotides = SearchValues.Create("ACGTUNRYSWKMBDHVacgtunryswkmbdhv-.*");

    private readonly OrderedDictionary<string, List<Cell>> byChromosome = [];
    private readonly OrderedDictionary<string, long> lengths = [];
    private int cellBases = 8;

    /// <exception cref="UserErrorException">It is no FASTA file of nucleotides.</exception>
    public SequenceTrack(string path)
    {
        if (!FastaReader.Recognises(path))
        {
            throw new UserErrorException(
                $"{path} is not a FASTA file: it does not begin with '>'. --genome needs the sequence, plain or "
                + "gzipped. Give a track of GC with --gc.");
        }

        using var fasta = new FastaReader(path);
        var bases = 0L;
        while (fasta.NextSequence() is { } name)
        {
            var cells = new List<Cell>();
            if (!byChromosome.TryAdd(ChromosomeNames.Key(name), cells))
            {
                throw new UserErrorException(
                    $"{path} has the sequence {MessageText.Quote(name)} twice. Give the file of one assembly.");
            }

            lengths[name] = Count(fasta, cells, $"{path}: sequence {MessageText.Quote(name)}");
            for (bases += lengths[name]; bases > MostCells * cellBases && cellBases < LongestCell; cellBases *= 2)
            {
                byChromosome.Values.ToList().ForEach(JoinPairs);
            }
        }
    }

    public SequenceTrack(PackedReader reader)
    {
        cellBases = reader.ReadNumber();
        for (var left = reader.ReadNumber(); left > 0; left--)
        {
            byChromosome.Add(reader.ReadText(), [.. reader.Read<Cell>()]);
        }
    }

    /// <summary>By the names in the file. They do not travel to workers.</summary>
    public IReadOnlyDictionary<string, long> Lengths => lengths;

    public override void Average(
        string chromosome, ReadOnlySpan<long> starts, ReadOnlySpan<long> ends, Span<float> means)
    {
        // A probe has no width, and its GC wave follows the sequence around it.
        const int AroundProbe = 250;
        var cells = CollectionsMarshal.AsSpan(byChromosome.GetValueOrDefault(ChromosomeNames.Key(chromosome)));
        for (var bin = 0; bin < starts.Length; bin++)
        {
            var flank = starts[bin] == ends[bin] ? AroundProbe : 0;
            long from = Math.Max(0, starts[bin] - 1 - flank), to = ends[bin] + flank;
            double gc = 0, known = 0;
            for (var cell = from / cellBases; cell < cells.Length && cell * cellBases < to; cell++)
            {
                var overlap = Math.Min(to, (cell + 1) * cellBases) - Math.Max(from, cell * cellBases);
                gc += overlap * cells[(int)cell].Gc;
                known += overlap * cells[(int)cell].Known;
            }

            var isReached = from / cellBases < cells.Length;
            means[bin] = isReached ? Mean(gc, known, (double)(to - from) * cellBases) : float.NaN;
        }
    }

    protected override void Write(PackedWriter writer)
    {
        writer.Write(cellBases);
        writer.Write(byChromosome.Count);
        foreach (var (key, cells) in byChromosome)
        {
            writer.Write(key);
            writer.Write<Cell>(CollectionsMarshal.AsSpan(cells));
        }
    }

    private static void JoinPairs(List<Cell> cells)
    {
        for (var i = 0; i < cells.Count; i += 2)
        {
            var next = i + 1 < cells.Count ? cells[i + 1] : default;
            cells[i / 2] = new Cell((byte)(cells[i].Gc + next.Gc), (byte)(cells[i].Known + next.Known));
        }

        CollectionsMarshal.SetCount(cells, (cells.Count + 1) / 2);
        cells.TrimExcess();
    }

    private long Count(FastaReader fasta, List<Cell> cells, string place)
    {
        // Bits for the letters' places in the alphabet, which are the same in both cases.
        const int Strong = (1 << ('C' & 31)) | (1 << ('G' & 31));
        const int Plain = Strong | (1 << ('A' & 31)) | (1 << ('T' & 31));
        var length = 0L;
        int gc = 0, known = 0, filled = 0;
        for (var bases = fasta.NextBases(); !bases.IsEmpty; bases = fasta.NextBases())
        {
            if (bases.IndexOfAnyExcept(Nucleotides) is >= 0 and var odd)
            {
                throw new UserErrorException(
                    $"{place} has {MessageText.Quote(bases.Slice(odd, 1))} at base {length + odd + 1}, which is no "
                    + "nucleotide. Give the genome's FASTA file.");
            }

            length += bases.Length;
            foreach (var letter in bases)
            {
                gc += (Strong >> letter) & 1;
                known += (Plain >> letter) & 1;
                if (++filled == cellBases)
                {
                    cells.Add(new Cell((byte)gc, (byte)known));
                    gc = known = filled = 0;
                }
            }
        }

        if (filled > 0)
        {
            cells.Add(new Cell((byte)gc, (byte)known));
        }

        return length;
    }

    private readonly record struct Cell(byte Gc, byte Known);
}
