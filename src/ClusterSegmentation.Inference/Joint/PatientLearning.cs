using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>Gathers, a chromosome at a time, what a patient's samples show together and not alone.</summary>
/// <param name="alone">Each sample's model, learnt from it alone.</param>
internal sealed class PatientLearning(SampleModel[] alone)
{
    private const int ShortBlock = 2;
    private const int LongBlock = 16;

    // So many contrasts that are not alike steady a short genome.
    private const double UnlikeContrasts = 4;

    // A step is unclear below so many standard errors. So many more are counted each way.
    private const double Clear = 3;
    private const double EvenSteps = 5;

    // For each sample, its unclear steps at another's changes that go the same way, and those that do not.
    private readonly (int Agreeing, int Opposed)[] unclear = new (int, int)[alone.Length];

    // Null for a sample that has shared no chromosome with another.
    private readonly BlockContrasts?[] contrasts = new BlockContrasts?[alone.Length];
    private (double Products, double Squares) points;
    private (double Products, double Squares) waves;

    public void Add(SampleFits chromosome)
    {
        var members = chromosome.Members;
        if (members.Length < 2)
        {
            return;
        }

        AddProducts(members, chromosome.GridLength, ShortBlock, ref points);
        AddProducts(members, chromosome.GridLength, LongBlock, ref waves);

        // A change that one sample is too weak to find passes for its waves, until another shows where it is.
        var changes = members.SelectMany(member => member.Alone.Select(member.OnGrid));
        int[] boundaries = [0, .. changes.Order(), chromosome.GridLength];
        foreach (var (member, s) in members.Zip(chromosome.SampleOfMember))
        {
            CountUnclear(member, members.Where(other => other != member).MaxBy(other => other.Alone.Count)!, s);
            member.Draft.Depth.Hold(boundaries.Select(member.Own));
            (contrasts[s] ??= new BlockContrasts()).Add(member.Draft.Depth.Draft);
        }
    }

    public PatientModel Finish()
    {
        static double Correlation((double Products, double Squares) sums) =>
            Math.Clamp(sums.Products / (sums.Squares + UnlikeContrasts), 0, 1);
        var likeness = new Likeness(Correlation(points), Math.Max(Correlation(points), Correlation(waves)));

        // Cuts at the other samples' changes would also cut out the tallest of the waves that they share.
        SampleModel Calmed(SampleModel sample, BlockContrasts? between)
        {
            var excess = between is null ? 0 : Math.Max(0, sample.Waves.Slow - Waves.Fit(between).Slow);
            var slow = sample.Waves.Slow - (1 - likeness.OfWaves) * excess;
            return sample with { Waves = sample.Waves with { Slow = slow } };
        }

        double Faintness((int Agreeing, int Opposed) steps) =>
            (1 - likeness.OfWaves) * Math.Max(0, Math.Log((steps.Agreeing + EvenSteps) / (steps.Opposed + EvenSteps)));
        return new PatientModel([.. alone.Zip(contrasts, Calmed)], likeness, [.. unclear.Select(Faintness)]);
    }

    private void CountUnclear(Member member, Member guide, int sample)
    {
        // The step out of a short piece repeats the noise of the step into it.
        var all = guide.Alone.Select(own => guide.Flanks(guide.OnGrid(own)));
        foreach (var flanks in all.Where(flanks => guide.Own(flanks[0]).Length > DraftJudge.LongestFocal))
        {
            var step = member.Contrast(flanks[0], flanks[1]) * Math.Sign(guide.Contrast(flanks[0], flanks[1]));
            unclear[sample].Agreeing += step is > 0 and < Clear ? 1 : 0;
            unclear[sample].Opposed += step is < 0 and > -Clear ? 1 : 0;
        }
    }

    // The steps between adjacent blocks, in the samples whose drafts have no change there. Each sample's products are
    // averaged over its partners.
    private static void AddProducts(
        Member[] members, int gridLength, int block, ref (double Products, double Squares) sums)
    {
        block *= Math.Max(1, gridLength / members.Max(member => member.Draft.Length));
        for (var middle = block; middle + block <= gridLength; middle += block)
        {
            double total = 0, squares = 0, count = 0;
            foreach (var member in members)
            {
                int start = member.Own(middle - block), own = member.Own(middle), end = member.Own(middle + block);
                if (start < own && own < end && member.IsFlat(start, end))
                {
                    var depth = member.Draft.Depth;
                    var step = depth.Contrast(start, own, end) / Math.Sqrt(depth.Model.Waves.Ratio(block));
                    total += step;
                    squares += step * step;
                    count++;
                }
            }

            if (count > 1)
            {
                sums = (sums.Products + (total * total - squares) / (count - 1), sums.Squares + squares);
            }
        }
    }
}
