using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Asks whether samples change at the same place, after Cleynen and Robin.</summary>
internal sealed record ChangePointComparer(ResultFolder Folder, Region Region)
{
    /// <summary>p0: the probability of a common location before the data are seen.</summary>
    public double PriorProbability { get; init; } = 0.5;

    /// <summary>Whether samples on different probes are compared on those that they all have.</summary>
    public bool SharedProbes { get; init; }

    public ComparisonResult Compare(IReadOnlyList<string> samples)
    {
        if (!(PriorProbability > 0 && PriorProbability < 1))
        {
            throw new UserErrorException("--p0 must lie between 0 and 1, such as 0.5.");
        }

        if (samples.Distinct().Count() < 2)
        {
            var lack = Folder.Samples.Count < 2 ? $"{Folder.Path} has {Folder.Samples.Count}" : "--samples names fewer";
            throw new UserErrorException($"A comparison needs two samples or more, and {lack}.");
        }

        Folder.Require(ResultTables.Posteriors.Name);
        Folder.Require(ResultTables.ChangePointPosteriors.Name);
        var surveyed = new List<SurveyedSample>();
        long[]? shared = null;
        var firstOfPatient = new Dictionary<string, string>();
        foreach (var (found, own) in RegionSurvey.Read(Folder, Region, samples.Distinct()))
        {
            var sample = OncePerPatient(found, firstOfPatient);
            surveyed.Add(sample);
            shared = sample.Profile is null ? shared : [.. shared?.Intersect(own) ?? own];
        }

        var findings = surveyed.ToDictionary(s => s.Finding.Sample, s => s.Finding);
        var notes = new List<string>();
        if (surveyed.Exists(s => s.Finding.Status == SampleStatus.SamePatient))
        {
            notes.Add("Samples that were segmented together rest on each other's data, so they would agree by "
                + "construction. One stands for each patient. To compare them, run them without --joint.");
        }

        var (chosen, probes) = Choose([.. surveyed.Where(s => s.Profile is not null)], shared ?? [], findings, notes);
        var (common, shift) = chosen.Count < 2 ? (null, null) : Combine(chosen, probes, findings, notes);
        return new ComparisonResult(
            Region.ToString(), [.. surveyed.Select(s => findings[s.Finding.Sample])], common, shift, notes);
    }

    /// <summary>Of a patient's jointly segmented samples, keeps the first that has one change in the region.</summary>
    private SurveyedSample OncePerPatient(SurveyedSample sample, Dictionary<string, string> firstOfPatient)
    {
        var name = sample.Finding.Sample;
        if (sample.Profile is null || Folder.JointPatientOf(name) is not { } patient
            || firstOfPatient.TryAdd(patient, name))
        {
            return sample;
        }

        var detail = $"It was segmented together with {firstOfPatient[patient]}.";
        var finding = sample.Finding with { Status = SampleStatus.SamePatient, Detail = detail };
        return sample with { Finding = finding, Profile = null };
    }

    /// <summary>
    /// Takes the largest group of samples on the same probes, or with <see cref="SharedProbes"/> all whose change those
    /// bracket.
    /// </summary>
    private (List<SurveyedSample> Samples, long[] Probes) Choose(
        List<SurveyedSample> candidates, long[] shared, Dictionary<string, SampleFinding> findings, List<string> notes)
    {
        var groups = candidates.GroupBy(s => s.ProbeHash).ToList();
        var (chosen, probes) = (candidates, shared);
        var reason = "Its points lie at other positions. "
            + "--shared-probes compares samples on the positions that they all have.";
        if (groups.Count > 1 && SharedProbes)
        {
            bool Bracketed(long position) => shared.Length > 0 && position >= shared[0] && position <= shared[^1];
            chosen = candidates.FindAll(s => Bracketed(s.Finding.ChangePoints[0].Position));
            reason = "The positions that the samples share in the region "
                + "do not reach to both sides of its change-point.";
            notes.Add($"The samples share {shared.Length} positions in the region. "
                + "Changes between the same two of them count as the same place.");
        }
        else if (groups.Count > 1)
        {
            chosen = [.. groups.MaxBy(group => group.Count())!];
            probes = RegionSurvey.Read(Folder, Region, [chosen[0].Finding.Sample]).Single().Probes;
        }

        foreach (var other in candidates.Select(s => s.Finding.Sample).Except(chosen.Select(s => s.Finding.Sample)))
        {
            findings[other] = findings[other] with { Status = SampleStatus.OtherProbes, Detail = reason };
        }

        if (chosen.Count < 2)
        {
            notes.Add(candidates.Count < 2
                ? $"Fewer than two {(Folder.IsJoint ? "patients" : "samples")} have exactly one change-point "
                    + "in the region."
                : "No two samples with one change-point in the region are on the same probes.");
        }

        return (chosen, probes);
    }

    private (CommonLocation? Common, Shift? Shift) Combine(
        List<SurveyedSample> chosen, long[] probes, Dictionary<string, SampleFinding> findings, List<string> notes)
    {
        // The products over samples at each probe, as logarithms: those of a hundred priors underflow.
        var posterior = new double[probes.Length];
        var listed = new double[probes.Length];
        var prior = new double[probes.Length];
        var pair = new List<double[]>();
        var masses = new List<double>();
        foreach (var location in Locations(chosen, probes))
        {
            for (var i = 0; i < probes.Length; i++)
            {
                posterior[i] += Math.Log(location.Probabilities[i]);
                listed[i] += Math.Log(location.Listed[i]);
                prior[i] += location.LogPrior[i];
            }

            masses.Add(location.Mass);
            pair.AddRange(chosen.Count == 2 ? [location.Probabilities] : []);
        }

        var (logPosterior, logPrior) = (LogProbability.Sum(posterior), LogProbability.Sum(prior));
        if (!(logPrior < -1e-12) || double.IsNaN(logPosterior))
        {
            notes.Add("The region leaves room for one location only, so the data cannot tell. Widen it.");
            return (null, null);
        }

        double Probability(double logAgreement)
        {
            var logOddsAgainst = LogProbability.Odds(logPrior)
                - LogProbability.Odds(logAgreement)
                - LogProbability.Odds(Math.Log(PriorProbability));
            return double.IsNegativeInfinity(logAgreement) ? 0 : 1 / (1 + Math.Exp(logOddsAgainst));
        }

        long? position = double.IsFinite(logPosterior) ? probes[Array.IndexOf(posterior, posterior.Max())] : null;
        var agreement = Math.Min(1, Math.Exp(logPosterior));
        var common = new CommonLocation(
            Probability(logPosterior), PriorProbability, agreement, Math.Exp(logPrior), position);
        foreach (var (finding, mass) in chosen.Select(s => s.Finding).Zip(masses))
        {
            var change = finding.ChangePoints[0] with { MassInRegion = mass };
            findings[finding.Sample] = finding with { Status = SampleStatus.Compared, ChangePoints = [change] };
        }

        var compared = chosen.ConvertAll(s => findings[s.Finding.Sample]);
        notes.AddRange(Cautions(compared, common, Probability(LogProbability.Sum(listed)), probes));
        var shift = pair is [var from, var to]
            ? Shift.Between(compared[0].Sample, from, compared[1].Sample, to, probes, Folder.Credibility)
            : null;
        return (common, shift);
    }

    private IEnumerable<RegionLocation> Locations(List<SurveyedSample> chosen, long[] probes)
    {
        var homogeneous = Folder.Run.Settings.GetValueOrDefault("prior") == "homogeneous";
        var prior = new LocationPrior(homogeneous ? SegmentationPrior.Homogeneous : SegmentationPrior.Uniform);
        var profiles = chosen.ConvertAll(s => s.Profile!);
        var numbers = chosen.ConvertAll(s => s.Finding.ChangePoints[0].Number);
        var priors = Folder.Read(ResultTables.ChangePoints.Name, profiles, ChangePointRow.Columns)
            .Select((rows, i) => prior.Of(profiles[i], ChangePointRow.From(rows), numbers[i], Folder.IsGivenK));
        return priors.Zip(
                Folder.Read(ResultTables.Posteriors.Name, profiles, "start", "change_probability"),
                Folder.Read(ResultTables.ChangePointPosteriors.Name, profiles, "number", "index", "probability"))
            .Select((s, i) => RegionLocation.From(numbers[i], s.Second, s.Third, Region, probes, s.First));
    }

    private static IEnumerable<string> Cautions(
        List<SampleFinding> compared, CommonLocation common, double withoutTails, long[] probes)
    {
        static string Names(List<SampleFinding> samples) => MessageText.List(samples.Select(s => s.Sample));

        var doubtful = compared.FindAll(s => s.ChangePoints[0].Existence < ChangePointRow.DoubtfulBelow);
        if (doubtful.Count > 0)
        {
            var allReal = compared.Aggregate(1.0, (product, s) => product * (s.ChangePoints[0].Existence ?? 1));
            yield return $"The change may not be real in {Names(doubtful)}. The answer assumes that every change is "
                + $"real, which has a probability of {allReal:0.##}.";
        }

        if (compared.FindAll(s => s.ChangePoints[0].MassInRegion < 0.9) is { Count: > 0 } cut)
        {
            yield return $"Less than 90% of the location's posterior lies in the region for {Names(cut)}. "
                + "The answer assumes that the change is there; a wider region would not.";
        }

        if (compared.Any(s => s.ChangePoints[0].Step > 0) && compared.Any(s => s.ChangePoints[0].Step < 0))
        {
            yield return "Some of the steps go up and some go down. Only their places are compared.";
        }

        if (common is { Probability: > 0.5, Position: { } position } && compared.Count > 2)
        {
            var before = probes.LastOrDefault(p => p < position);
            bool Excludes(RegionChange change) => change.CiStart > position || change.CiEnd <= before;
            if (compared.FindAll(s => Excludes(s.ChangePoints[0])) is { Count: > 0 } apart)
            {
                yield return $"The common position is outside the credible interval of {Names(apart)}. "
                    + "Many samples that agree can outweigh one that does not, so compare those in pairs.";
            }
        }

        if (common.Probability - withoutTails > 0.01)
        {
            yield return "The answer rests on location probabilities below 1e-6, which are stored only roughly. "
                + $"Without them it is {withoutTails:0.####}.";
        }
    }
}
