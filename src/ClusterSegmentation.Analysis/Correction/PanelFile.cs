using System.Globalization;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>
/// A panel as one Parquet file, with a row for each bin. Later releases read it, so columns are only added.
/// </summary>
internal static class PanelFile
{
    public const string VersionKey = "clusterseg.reference.version";
    public const string NormalsKey = "clusterseg.reference.normals";

    private const int Version = 1;
    private const int GroupRows = 1 << 17;
    private const string PatternPrefix = "pattern_";

    /// <param name="stream">Takes the file.</param>
    /// <param name="panel">The panel.</param>
    /// <param name="normals">Says which normals it was built from, as JSON.</param>
    public static async Task WriteAsync(Stream stream, Panel panel, string normals)
    {
        var bins = panel.Bins;
        List<(string Name, float[]? Cells)> optional =
            [("gc", bins.Gc), ("mappability", bins.Mappability), ("usual", panel.Usual), ("noise", panel.Noise)];
        var numbers = optional.Where(column => column.Cells is not null)
            .Concat(panel.Patterns.Select((cells, i) => (Name: $"{PatternPrefix}{i + 1}", Cells: (float[]?)cells)))
            .Select(column => (Field: new DataField<float>(column.Name), Cells: column.Cells!))
            .ToList();
        DataField[] places =
        [
            new DataField<string>("chromosome", false),
            new DataField<long>("start"),
            new DataField<long>("end"),
            new DataField<string>("bin_class", false),
        ];

        // The numbers hardly compress, and every worker must decode them all before it can start.
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        options.ColumnEncodingHints["chromosome"] = options.ColumnEncodingHints["bin_class"] = EncodingHint.Dictionary;
        options.ColumnEncodingHints["start"] = options.ColumnEncodingHints["end"] = EncodingHint.DeltaBinaryPacked;
        var schema = new ParquetSchema([.. places, .. numbers.Select(column => column.Field)]);
        var writer = await ParquetWriter.CreateAsync(schema, stream, options);
        string[] chromosomes = [.. bins.Stretches.SelectMany(s => Enumerable.Repeat(s.Chromosome, s.Count))];
        for (var first = 0; first < bins.Count; first += GroupRows)
        {
            var rows = first..Math.Min(bins.Count, first + GroupRows);
            var group = writer.CreateRowGroup();
            await group.WriteAsync(places[0], chromosomes[rows]);
            await group.WriteAsync<long>(places[1], bins.Starts.AsMemory(rows));
            await group.WriteAsync<long>(places[2], bins.Ends.AsMemory(rows));
            await group.WriteAsync(places[3], Array.ConvertAll(bins.Classes[rows], number => bins.ClassNames[number]));
            foreach (var (field, cells) in numbers)
            {
                await group.WriteAsync<float>(field, cells.AsMemory(rows));
            }

            group.Dispose();
        }

        writer.CustomMetadata = new Dictionary<string, string> { [VersionKey] = $"{Version}", [NormalsKey] = normals };
        await writer.DisposeAsync();
    }

    /// <summary>Reads only the footer.</summary>
    /// <exception cref="UserErrorException">It is no panel that this release reads.</exception>
    public static ParquetTable Open(InputBytes file)
    {
        var isParquet = file.Bytes.Length > 4 && file.Bytes.Slice(0, 4).ToMemory().Span.SequenceEqual("PAR1"u8);
        var table = isParquet ? ParquetTable.Open(file) : null;
        if (!int.TryParse(table?.Property(VersionKey), CultureInfo.InvariantCulture, out var version))
        {
            throw new UserErrorException(
                $"{file.Path} is not a panel of normals. Build one with clusterseg reference NORMALS --out FILE.");
        }

        return version <= Version ? table! : throw new UserErrorException(
            $"{file.Path} is a panel of version {version}, and this clusterseg reads up to {Version}. "
            + "Upgrade clusterseg, or build the panel again.");
    }

    /// <exception cref="UserErrorException">It is no panel, or is damaged.</exception>
    public static Panel Read(InputBytes file, CancellationToken cancel)
    {
        var table = Open(file);
        var groups = Enumerable.Range(0, table.RowGroupCount).ToList();
        UserErrorException Damaged(string how) => new($"{file.Path}: this panel {how}. Copy or build it again.");
        ParquetColumn? Find(string name) => table.Columns.FirstOrDefault(column => column.Name == name);
        ParquetColumn Column(string name) => Find(name) ?? throw Damaged($"lacks the column {name}");
        T[] Whole<T>(Action<int, Memory<T>> read)
        {
            var cells = GC.AllocateUninitializedArray<T>(groups.Sum(table.RowCount));
            var offset = 0;
            foreach (var group in groups)
            {
                read(group, cells.AsMemory(offset, table.RowCount(group)));
                offset += table.RowCount(group);
            }

            return cells;
        }

        float[] Singles(ParquetColumn column) =>
            Whole<float>((group, cells) => column.ReadSingles(group, cells, cancel));
        long[] Places(string name) =>
            Whole<long>((group, cells) => Column(name).ReadIntegers(group, cancel).CopyTo(cells));
        (int[] Numbers, List<string> Names) Names(string name)
        {
            var names = new NameTable();
            var numbers = Whole<int>((group, cells) => Column(name).ReadNames(group, names, cells, cancel));
            var blank = numbers.Contains(-1) ? names.NumberOf("") : 0;
            numbers.AsSpan().Replace(-1, blank);
            return (numbers, [.. Enumerable.Range(0, names.Count).Select(number => names[number])]);
        }

        var (classes, classNames) = Names("bin_class");
        var bins = new Bins(StretchesOf(Names("chromosome")), Places("start"), Places("end"))
        {
            Classes = Array.ConvertAll(classes, number => (byte)number),
            ClassNames = classNames,
            Gc = Find("gc") is { } gc ? Singles(gc) : null,
            Mappability = Find("mappability") is { } mappability ? Singles(mappability) : null,
        };
        var patterns = table.Columns.Where(column => column.Name.StartsWith(PatternPrefix, StringComparison.Ordinal));
        var panel = new Panel(bins, Singles(Column("usual")), Singles(Column("noise")), [.. patterns.Select(Singles)]);
        var isSound = bins.Count > 0 && classNames.Count <= Bins.MostClasses
            && panel.Patterns.Append(panel.Noise).All(cells => !cells.AsSpan().Contains(float.NaN));
        return isSound ? panel : throw Damaged("is empty or damaged");
    }

    private static List<Stretch> StretchesOf((int[] Numbers, List<string> Names) chromosomes)
    {
        var (numbers, names) = chromosomes;
        var kindOf = ChromosomeKinds.Among(names);
        var stretches = new List<Stretch>();
        for (int first = 0, end; first < numbers.Length; first = end)
        {
            var length = numbers.AsSpan(first).IndexOfAnyExcept(numbers[first]);
            end = length < 0 ? numbers.Length : first + length;
            stretches.Add(new Stretch(names[numbers[first]], kindOf(names[numbers[first]]), first, end));
        }

        return stretches;
    }
}
