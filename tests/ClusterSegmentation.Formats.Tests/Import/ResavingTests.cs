using System.Globalization;
using System.Text;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Tests.Shards;

namespace ClusterSegmentation.Formats.Tests.Import;

public sealed class ResavingTests : ImportTestBase
{
    private static readonly string[] Samples = ["007", "Tumör \"A\", left; 2"];

    [Theory]
    [InlineData("long.csv")]
    [InlineData("wide.tsv")]
    [InlineData("bins.cnr")]
    public async Task Any_mix_of_ordinary_resavings_gives_the_same_points(string name)
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var (header, rows, expected) = Table(name, random);
            var (text, bytes) = Save(header, rows, random);

            ShardContents read = null;
            var error = await Record.ExceptionAsync(async () => read = await ImportAsync(name, bytes));

            Assert.True(error is null && expected.ToHashSet().SetEquals(read.Points) && expected.Count == read.Points.Count, $"seed {seed}: {error?.Message ?? Show(read)}\n{text}");
        }
    }

    [Fact(Timeout = 300_000)]
    public async Task Mutated_files_give_only_points_or_clear_errors()
    {
        string[] pieces = ["\t", ",", ";", " ", "\n", "\r", "\"", "#", "@RG\t", "-", ".", "e", "0", "99999999999999999999", "\0", "é", "=", "track name=", "fixedStep ", "NA"];
        var (random, refused, read) = (new Random(1), 0, 0);
        foreach (var layout in FormatTests.Layouts)
        {
            for (var trial = 0; trial < 100; trial++)
            {
                var (name, text) = ((string)layout[0], (string)layout[1]);
                for (var edits = random.Next(1, 4); edits > 0; edits--)
                {
                    var at = random.Next(text.Length + 1);
                    var length = Math.Min(random.Next(8), text.Length - at);
                    text = random.Next(10) switch
                    {
                        0 => text[..at],
                        1 => text.Insert(random.Next(text.Length + 1), text[at..]),
                        < 5 => text.Remove(at, length),
                        _ => text.Insert(at, pieces[random.Next(pieces.Length)]),
                    };
                }

                try
                {
                    var contents = await ImportAsync(name, text);
                    Assert.True(contents.Points.Count > 0 && contents.Problems.Count == 0, text);
                    read++;
                }
                catch (UserErrorException e)
                {
                    Assert.True(e.Message.StartsWith(Folder[name], StringComparison.Ordinal) && !e.Message.Any(char.IsControl), e.Message);
                    refused++;
                }
                catch (Exception e)
                {
                    Assert.Fail($"{text}\n{e}");
                }
            }
        }

        Assert.True(read > 300 && refused > 300, $"{read} read and {refused} refused");
    }

    [Fact]
    public void The_quick_number_parser_agrees_with_the_framework()
    {
        var random = new Random(1);
        var (point, comma) = (new NumberReader('.'), new NumberReader(','));
        for (var trial = 0; trial < 100_000; trial++)
        {
            var digits = random.GetString("0123456789", random.Next(1, 20));
            var text = (trial % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), trial % 5 == 0 ? "" : ".");
            var expected = double.Parse(text, CultureInfo.InvariantCulture);
            Assert.Equal((expected, expected), (point.Value(text), comma.Value(text.Replace('.', ','))));
        }
    }

    private static (string[] Header, List<object[]> Rows, List<Point> Expected) Table(string name, Random random)
    {
        var (rows, points) = (new List<object[]>(), new List<Point>());
        for (var i = 0; i < 12; i++)
        {
            var (chromosome, position) = (i < 8 ? "1" : "X", 900 + (i * 250_000L));
            var values = Samples.Select(_ => i == 5 ? double.NaN : random.Next(-2000, 2000) / 1000.0).ToArray();
            if (name == "bins.cnr")
            {
                rows.Add([chromosome, position, position + 120, "A,B", values[0], 1234.5, 0.75]);
                points.Add(new Point("bins", chromosome, position + 1, position + 120, values[0], 0.75));
                continue;
            }

            rows.AddRange(name == "wide.tsv" ? [[$"rs{i}", chromosome, position, values[0], values[1]]] : Samples.Select((sample, s) => new object[] { sample, chromosome, position, values[s] }));
            points.AddRange(Samples.Select((sample, s) => new Point(sample, chromosome, position, position, values[s])));
        }

        return (name switch
        {
            "bins.cnr" => ["chromosome", "start", "end", "gene", "log2", "depth", "weight"],
            "wide.tsv" => ["", "Chr", "Position", .. Samples],
            _ => ["sample", "chromosome", "position", "value"],
        }, rows, points);
    }

    private static (string Text, byte[] Bytes) Save(string[] header, List<object[]> rows, Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        bool Sometimes() => random.Next(4) == 0;

        var delimiter = Any(",", "\t", ";");
        var culture = Sometimes() ? new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = Any(".", "\u00A0") } : new NumberFormatInfo();
        var (whole, real, missing) = (Any("D", "D", "N0", "F1", "0.######e+00"), Any("R", "F3", "E3"), Any("", "NA", "NaN", "#N/A", "Inf"));
        var (quoteAll, upper, padding, trailing) = (Sometimes(), Sometimes(), Sometimes() ? " " : "", Sometimes() ? delimiter : "");
        var order = Enumerable.Range(0, header.Length).ToArray();
        if (Sometimes())
        {
            random.Shuffle(order);
        }

        string Cell(object value)
        {
            var text = value switch { long n => n.ToString(whole, culture), double.NaN => missing, double x => x.ToString(real, culture), _ => (string)value };
            return quoteAll || text.Contains(delimiter) || text.Contains('"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        }

        string Line(object[] cells) => string.Join(delimiter + padding, order.Select(i => Cell(cells[i]))) + trailing;

        var lines = rows.Select(Line).ToList();
        lines.Insert(0, Line([.. header.Select(cell => upper && !Samples.Contains(cell) ? cell.ToUpperInvariant() : cell)]));
        while (Sometimes())
        {
            lines.Insert(random.Next(lines.Count + 1), Any("", "  ", "# a comment", string.Concat(Enumerable.Repeat(delimiter, header.Length - 1))));
        }

        while (Sometimes())
        {
            lines.Insert(0, Any("Copy number by chromosome and position", $"sep={delimiter}", $"Exported{delimiter}2024-01-02", "Table 1: batch 2 of 3"));
        }

        var ending = Any("\n", "\r\n", "\r");
        var saved = string.Join(ending, lines) + Any(ending, "");
        var encoding = Any(Encoding.UTF8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode);
        byte[] bytes = [.. Sometimes() ? [] : encoding.GetPreamble(), .. encoding.GetBytes(saved)];
        return (saved, Sometimes() ? Gzip(bytes) : bytes);
    }
}
