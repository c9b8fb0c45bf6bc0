using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>Fits each sample of a finished run, from nothing but its own stored segments.</summary>
/// <param name="folder">The run.</param>
/// <param name="pinsOf">What is fixed of a sample.</param>
/// <param name="gamma">How much of a true log ratio the assay shows; null to learn it where that can be done.</param>
internal sealed class CohortCaller(ResultFolder folder, Func<string, Pins> pinsOf, double? gamma = null)
{
    private const int FewAutosomes = 10;

    private readonly Func<string, Sex> sexOf = SexesOf(folder);

    public static Func<string, Sex> SexesOf(ResultFolder folder)
    {
        var stored = folder.ReadSampleTable().ToLookup(sample => sample.Name, sample => sample.Correction.Sex);
        return sample => stored[sample].FirstOrDefault();
    }

    /// <summary>Every sample, in the folder's order.</summary>
    public IEnumerable<SampleCalls> Call(int threads)
    {
        // The folder is read on one thread, between the batches.
        foreach (var batch in AllSamples().Chunk(32 * threads))
        {
            var calls = new SampleCalls[batch.Length];
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
            Parallel.For(0, batch.Length, options, i => calls[i] = Call(batch[i]));
            foreach (var sample in calls)
            {
                yield return sample;
            }
        }
    }

    /// <summary>
    /// A copy number that differs from a longer neighbour's needs the change between them. The two ends of a chance
    /// bump stand or fall together, so the lesser existence counts.
    /// </summary>
    private static CopyNumber Discounted(ProfileSegments profile, ArraySegment<CopyNumber> numbers, int rank)
    {
        double Beside(int other) => other >= 0 && other < numbers.Count
            && profile.Segments[other].Points > profile.Segments[rank].Points
            && (numbers[other].Total, numbers[other].Minor ?? numbers[rank].Minor)
                != (numbers[rank].Total, numbers[rank].Minor ?? numbers[other].Minor)
                ? profile.ChangePoints[Math.Min(rank, other)].Existence ?? 1
                : 1;

        var existence = profile.IsGivenK ? 1 : Math.Min(Beside(rank - 1), Beside(rank + 1));
        return numbers[rank] with { Probability = numbers[rank].Probability * existence };
    }

    private IEnumerable<SampleResult> AllSamples()
    {
        using var finished = folder.ReadSamples().GetEnumerator();
        foreach (var name in folder.Samples)
        {
            yield return folder.Finished([name]).Count > 0 && finished.MoveNext() ? finished.Current : new(name, []);
        }
    }

    private SampleCalls Call(SampleResult sample)
    {
        var (measured, pins) = (new MeasuredSample(sample, sexOf(sample.Name)), pinsOf(sample.Name));
        var isFinite = measured.Segments(1).TrueForAll(segment => double.IsFinite(segment.Ratio + segment.RatioSd));

        // Reads are counted, so they show a change in full.
        var isCounted = sample.Profiles.Any(profile => profile.Row.InputScale == "count");
        var response = gamma ?? (isCounted || !isFinite ? 1 : AssayResponse.Learn(measured.Segments, pins));
        var (fits, numbers) = isFinite
            ? TumourFit.Of(measured.Segments(response), pins, folder.Credibility)
            : new TumourFit([FitRow.None("Some of its segments have no finite level. Check its values.")], null);

        var rows = new OrderedDictionary<ProfileKey, CopyNumberRow[]>();
        var first = 0;
        foreach (var profile in sample.Profiles)
        {
            var normal = measured.NormalCopies(profile);
            var count = normal is null ? 0 : profile.Segments.Length;
            CopyNumber? Number(int rank) =>
                numbers is null || normal is null ? null : Discounted(profile, new(numbers, first, count), rank);

            rows[profile.Row.Key] =
            [
                .. profile.Segments.Select(
                    (s, i) => new CopyNumberRow(s.Start, s.End, s.FirstIndex, normal, Number(i))),
            ];
            first += count;
        }

        FitRow[] stated = [.. fits.Select(fit => fit with { Gamma = response })];
        var more = numbers is null ? [] : Warnings(sample, measured, response);
        stated[0] = stated[0] with { Warnings = [.. stated[0].Warnings, .. more] };
        return new SampleCalls(sample.Name, stated, rows);
    }

    private IEnumerable<string> Warnings(SampleResult sample, MeasuredSample measured, double response)
    {
        if (response != (gamma ?? 1))
        {
            yield return $"Its log ratios show about {response} of what its alleles imply, as on an array, and were "
                + "taken so. --gamma overrules that.";
        }

        if (folder.ProfilesOf(sample.Name).Count(profile => profile.Failed) is > 0 and var failed)
        {
            yield return $"The fit lacks {MessageText.Count(failed, "failed profile")}.";
        }

        if (measured.CountAutosomes() is < FewAutosomes and var autosomes)
        {
            yield return $"It has only {MessageText.Count(autosomes, "autosome")}. If that is not its whole genome, "
                + "the ploidy is not the tumour's, and the fit is less sure than stated.";
        }

        if (measured.AssumesTwoX())
        {
            yield return "Its sex is unknown, so X is taken to have two normal copies, and Y is not called. "
                + "Give the sex in the sample sheet of run.";
        }
    }
}
