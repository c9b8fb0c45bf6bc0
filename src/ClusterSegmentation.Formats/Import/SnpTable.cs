using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>A text table of SNPs that has no ordinary column of values.</summary>
/// <param name="Values">The columns that stand in for them.</param>
/// <param name="Samples">Each one's optional columns.</param>
/// <param name="AreSums">Whether they are reference counts, to which the other allele's are to be added.</param>
internal sealed record SnpTable(ValueColumns Values, List<Dictionary<ColumnRole, int>> Samples, bool AreSums)
{
    /// <summary>Null for any other table.</summary>
    /// <param name="shape">The table.</param>
    /// <param name="shared">Its optional columns that name no sample.</param>
    /// <param name="hasValues">Whether its header names a column of values.</param>
    /// <param name="isAllelesOnly">Whether no values are needed.</param>
    public static SnpTable? Of(
        TableShape shape, IReadOnlyList<(ColumnRole Role, int Column)> shared, bool hasValues, bool isAllelesOnly)
    {
        var named = shared.ToDictionary();
        if (hasValues)
        {
            return null;
        }

        if (Pileup(shape, named) is { } pileup)
        {
            return pileup;
        }

        if (named.TryGetValue(ColumnRole.RefCount, out var reference) && named.ContainsKey(ColumnRole.AltCount))
        {
            return new(new([(reference, null)], ValueRule.Count), [named], AreSums: true);
        }

        List<(int Column, string? Sample)> fractions = named.TryGetValue(ColumnRole.Baf, out var baf)
            ? [(baf, null)]
            : [.. shape.Names.Select(
                (name, i) => (i, Sample: ExtraColumns.SampleOfBaf(name))).Where(c => c.Sample is not null)];
        var values = new ValueColumns(fractions, ValueRule.AsGiven);
        return isAllelesOnly && fractions.Count > 0
            ? new(values, ExtraColumns.OfSamples(shape, shared, values), AreSums: false)
            : null;
    }

    /// <summary>snp-pileup numbers its BAM files, and FACETS wants the normal first.</summary>
    private static SnpTable? Pileup(TableShape shape, Dictionary<ColumnRole, int> named)
    {
        List<(int Ref, int Alt)> files = [];
        while (ColumnMap.IndexOf(shape.Names, $"File{files.Count + 1}R") is { } reference
            && ColumnMap.IndexOf(shape.Names, $"File{files.Count + 1}A") is { } other)
        {
            files.Add((reference, other));
        }

        if (files is [var normal, _, ..])
        {
            named[ColumnRole.NormalRefCount] = normal.Ref;
            named[ColumnRole.NormalAltCount] = normal.Alt;
            files.RemoveAt(0);
        }

        return files.Count == 0 ? null : new(
            new([.. files.Select(file => (file.Ref, (string?)null))], ValueRule.Count),
            files.ConvertAll(file => new Dictionary<ColumnRole, int>(named)
            {
                [ColumnRole.RefCount] = file.Ref,
                [ColumnRole.AltCount] = file.Alt,
            }),
            AreSums: true);
    }
}
