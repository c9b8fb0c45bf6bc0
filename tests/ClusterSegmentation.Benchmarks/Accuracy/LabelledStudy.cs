using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Benchmarks.Accuracy;

/// <summary>Errors on the public profiles.</summary>
internal static class LabelledStudy
{
    private const double SharpMass = 0.97;
    private const int SharpWithin = 5;
    private const int WidestSharp = 30;

    public static async Task RunAsync()
    {
        var (labelled, coriell) = (PublicProfile.Read("labelled"), PublicProfile.Read("coriell"));
        Console.WriteLine("| Method | Label errors | Too many | Too few | Coriell false | Coriell missed |\n|---|---|---|---|---|---|");
        var results = PublicProfile.SegmentAll(labelled).Concat(PublicProfile.SegmentAll(coriell));
        int[][] ours = [.. results.Select(result => result.ChangePoints.Select(c => c.Index).ToArray())];
        Print("`copy-number`", labelled, coriell, ours);
        foreach (var tuned in new[] { false, true })
        {
            if (await DnaCopy.SegmentAsync(labelled.Concat(coriell).Select(p => p.Values), tuned) is { } found)
            {
                Print(tuned ? "DNAcopy, tuned" : "DNAcopy, defaults", labelled, coriell, found);
            }
        }
    }

    /// <summary>Whether the intervals and the probabilities describe the segments that are reported.</summary>
    public static void Consistency()
    {
        Console.WriteLine("| File | Sharp changes | Wide intervals | One segment | P(no change) under 0.01 |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var file in new[] { "shallow_wgs", "labelled", "coriell" })
        {
            var results = PublicProfile.SegmentAll(PublicProfile.Read(file));
            var sharp = results.SelectMany(r => r.ChangePoints.Where(change => IsSharp(r.Posterior, change))).ToList();
            var wide = sharp.Count(change => change.Interval.LastIndex - change.Interval.FirstIndex >= WidestSharp);
            var flat = results.FindAll(result => result.Segments.Count == 1);
            var doubted = flat.Count(result => result.Posterior.ProbabilityNoChange < 0.01);
            Console.WriteLine($"| `{file}` | {sharp.Count} | {wide} | {flat.Count} | {doubted} |");
        }
    }

    public static async Task UnlabelledAsync()
    {
        Console.WriteLine("| File | Profiles | Segments | At the cap | DNAcopy | DNAcopy, tuned |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var file in new[] { "shallow_wgs", "snp_tumour_chr1", "counts_lgg150", "counts_yeast" })
        {
            var profiles = PublicProfile.Read(file);
            var results = PublicProfile.SegmentAll(profiles);
            async Task<int?> PeerAsync(bool tuned) => profiles[0].Kind == ValueKind.Count
                ? null
                : (await DnaCopy.SegmentAsync(profiles.Select(p => p.Values), tuned))?.Sum(c => c.Length + 1);
            var capped = results.Count(r => r.Posterior.SelectedK == r.Posterior.MaxSegments);
            Console.WriteLine($"| `{file}` | {results.Count} | {results.Sum(r => r.Segments.Count)} | {capped} | "
                + $"{await PeerAsync(false)} | {await PeerAsync(true)} |");
        }
    }

    private static bool IsSharp(Posterior posterior, ChangePoint change)
    {
        var probabilities = posterior.ChangeProbability;
        var from = Math.Max(0, change.Index - 1 - SharpWithin);
        var to = Math.Min(probabilities.Length, change.Index + SharpWithin);
        return probabilities[from..to].ToArray().Sum() >= SharpMass;
    }

    private static void Print(string method, List<PublicProfile> labelled, List<PublicProfile> coriell, int[][] found)
    {
        var labels = labelled.Zip(found, Truth.Labels).ToList();
        var lines = coriell.Zip(found[labelled.Count..], Truth.Karyotype).ToList();
        Console.WriteLine($"| {method} | {labels.Sum(e => e.Extra + e.Missed)} | {labels.Sum(e => e.Extra)} | {labels.Sum(e => e.Missed)} | {lines.Sum(e => e.Extra)} | {lines.Sum(e => e.Missed)} |");
    }
}
