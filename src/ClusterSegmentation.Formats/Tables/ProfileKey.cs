namespace ClusterSegmentation.Formats.Tables;

/// <summary>
/// The first columns of a result table. In a table about samples the part is 0 and there is no chromosome.
/// </summary>
internal readonly record struct ProfileKey(string Sample, string Chromosome, int Part = 1)
{
    public bool IsSample => Part == 0;

    public static ProfileKey OfSample(string sample) => new(sample, "", 0);

    public override string ToString() => Part switch
    {
        0 => $"sample {Sample}",
        1 => $"sample {Sample}, chromosome {Chromosome}",
        _ => $"sample {Sample}, chromosome {Chromosome}, part {Part}",
    };
}
