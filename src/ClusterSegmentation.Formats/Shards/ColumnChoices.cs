using System.Text.Json;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>What a column is used for.</summary>
internal enum ColumnRole
{
    Sample,
    Chromosome,
    Position,
    Start,
    End,
    Value,
    Count,
    Weight,
    Ignore,
    Log2,
    Log10,
    Linear,
    Gc,
    Mappability,
    BinClass,
    Baf,
    NormalBaf,
    RefCount,
    AltCount,
    NormalRefCount,
    NormalAltCount,
    NormalDepth,
}

/// <summary>The <c>--columns</c> option: columns by name or number, or <c>none</c>, for some of the roles.</summary>
internal sealed class ColumnChoices
{
    /// <summary>The roles that choose the values, with what each says about them.</summary>
    private static readonly Dictionary<ColumnRole, Measure?> ValueRoles = new()
    {
        [ColumnRole.Value] = null,
        [ColumnRole.Count] = Measure.Count,
        [ColumnRole.Log2] = Measure.Log2,
        [ColumnRole.Log10] = Measure.Log10,
        [ColumnRole.Linear] = Measure.Linear,
    };

    private readonly List<(ColumnRole Role, string Column)> choices;

    private ColumnChoices(List<(ColumnRole Role, string Column)> choices) => this.choices = choices;

    public static ColumnChoices None { get; } = new([]);

    public bool IsEmpty => choices.Count == 0;

    public IEnumerable<string> Ignored => choices.Where(c => c.Role == ColumnRole.Ignore).Select(c => c.Column);

    /// <summary>The columns of values, all in one role. Several are the samples of a wide table.</summary>
    public IReadOnlyList<(ColumnRole Role, string Column)> Values => choices.FindAll(c => IsValueRole(c.Role));

    /// <summary>What the role of <see cref="Values"/> says they are, if it does.</summary>
    public Measure? StatedMeasure => Values is [var first, ..] ? ValueRoles[first.Role] : null;

    public string? this[ColumnRole role] => choices.Find(c => c.Role == role).Column;

    public static string NameOf(ColumnRole role) => JsonNamingPolicy.SnakeCaseLower.ConvertName(role.ToString());

    public static bool IsValueRole(ColumnRole role) => ValueRoles.ContainsKey(role);

    public static ColumnChoices Parse(string? text)
    {
        var parsed = new ColumnChoices([]);
        var roles = Enum.GetValues<ColumnRole>().ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);
        foreach (var pair in (text ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, { Length: > 0 } column] || !roles.TryGetValue(key, out var role))
            {
                throw new UserErrorException($"--columns: '{pair}' is not ROLE=COLUMN. The roles are {string.Join(", ", roles.Keys)}; for example --columns sample=patient,value=lrr.");
            }

            if (role != ColumnRole.Ignore && !IsValueRole(role) && parsed[role] is not null)
            {
                throw new UserErrorException($"--columns gives {NameOf(role)} twice. Keep one.");
            }

            parsed.choices.Add((role, column));
        }

        if (parsed.Values.Select(value => value.Role).Distinct().ToList() is [var one, var other, ..])
        {
            parsed.RefuseBoth(one, other);
        }

        parsed.RefuseBoth(ColumnRole.Position, ColumnRole.Start);
        parsed.RefuseBoth(ColumnRole.Position, ColumnRole.End);
        return parsed;
    }

    public ColumnChoices With(ColumnRole role, string column) => new([.. choices, (role, column)]);

    /// <summary>Those for the columns of alleles, or all the others.</summary>
    public ColumnChoices OfAlleles(bool areKept) =>
        new(choices.FindAll(c => PointExtras.AlleleRoles.Contains(c.Role) == areKept));

    /// <summary>Leaves out the choices that name a <c>key=value</c> folder above the file, and none of its columns.</summary>
    public ColumnChoices WithoutFolders(string path, IReadOnlyList<string> names) => new(choices.FindAll(c =>
        c.Role is not (ColumnRole.Sample or ColumnRole.Chromosome) || ColumnMap.IndexOf(names, c.Column) is not null || PathNames.Partition(path, c.Role, this) is null));

    public override string ToString() =>
        string.Join(',', choices.OrderBy(c => c.Role).ThenBy(c => c.Column, StringComparer.Ordinal).Select(c => $"{NameOf(c.Role)}={c.Column}"));

    private void RefuseBoth(ColumnRole first, ColumnRole second)
    {
        if (this[first] is not null && this[second] is not null)
        {
            throw new UserErrorException($"--columns gives both {NameOf(first)} and {NameOf(second)}. Keep one.");
        }
    }
}
