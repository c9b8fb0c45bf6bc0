using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>How one tool lays out its table. A table has this layout if it meets every condition that is set.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Coordinates">How the tool counts bases; null if the rows must show it.</param>
internal sealed record ToolLayout(string Name, CoordinateBase? Coordinates)
{
    /// <summary>
    /// The condition on the header: names that it must all have, in lower case and without punctuation. One that
    /// begins with <c>*</c> is the ending of a name. Null for a tool that writes no header.
    /// </summary>
    public string? Header { get; init; }

    /// <summary>
    /// The condition on the cells: a pattern for <see cref="TableShape.Letters"/>. Its group <c>v</c>, if it has one,
    /// captures the columns of values.
    /// </summary>
    public string? Cells { get; init; }

    /// <summary>The condition on the file's name: one of these endings.</summary>
    public string[] Extensions { get; init; } = [];

    /// <summary>Any other condition.</summary>
    public Func<TextHead, TableShape, bool>? When { get; init; }

    /// <summary>
    /// Patterns for the names of the columns of values, best first. A group <c>sample</c> captures the sample's name.
    /// With none, the values are found as in any table.
    /// </summary>
    public string[] Values { get; init; } = [];

    /// <summary>What to give instead, if the table holds no points to segment.</summary>
    public string? Refusal { get; init; }

    /// <summary>What those values are; null if their name says it.</summary>
    public ValueRule? Rule { get; init; }

    /// <inheritdoc cref="SourceFormat.DeclaresCoordinates"/>
    public bool DeclaresCoordinates { get; init; }

    /// <inheritdoc cref="SourceFormat.MergesRuns"/>
    public bool MergesRuns { get; init; }

    /// <summary>Whether its column of BAF is the tool's own fit, and no SNP's.</summary>
    public bool HasFittedBaf { get; init; }

    /// <summary>What the tool puts between the sample's name and the extension.</summary>
    public string NameEnding { get; init; } = "";

    /// <summary>The endings of the files in which it writes one sample's points, best first.</summary>
    public string[] Outputs { get; init; } = [];

    /// <summary>The endings of the files that it writes for the same sample, which hold no points.</summary>
    public string[] Extras { get; init; } = [];

    /// <summary>The same for those that it names after something else, such as the sample's normal.</summary>
    public string[] SharedExtras { get; init; } = [];

    public bool Fits(string path, TextHead head, TableShape shape) =>
        shape.HasHeader == (Header is not null)
        && (Header ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).All(name => Has(shape, name))
        && (Extensions.Length == 0 || PathNames.HasExtension(path, Extensions))
        && (Cells is null || Regex.IsMatch(shape.Letters, Cells))
        && (When?.Invoke(head, shape) ?? true);

    /// <summary>The tool's columns of values among the free ones, each with the sample that it names.</summary>
    public List<(int Column, string? Sample)> FindValues(TableShape shape, IReadOnlyList<int> free)
    {
        if (Cells is not null && Regex.Match(shape.Letters, Cells).Groups["v"] is { Success: true } captured)
        {
            return [.. captured.Captures.Select(c => c.Index).Intersect(free).Select(i => (i, (string?)null))];
        }

        List<(int, string?)> Matching(string pattern) =>
        [
            .. from column in free
               let match = Regex.Match(shape.Names[column], $"^(?:{pattern})$", RegexOptions.IgnoreCase)
               where match.Success
               select (column, match.Groups["sample"] is { Success: true } sample ? sample.Value : null),
        ];

        return Values.Select(Matching).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    private static bool Has(TableShape shape, string name) => name is ['*', .. var ending]
        ? shape.Keys.Any(key => key.EndsWith(ending, StringComparison.Ordinal))
        : shape.Keys.Contains(name);
}
