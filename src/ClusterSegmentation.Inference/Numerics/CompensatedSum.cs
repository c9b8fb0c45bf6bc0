namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// A running sum that keeps what each addition rounds away (Neumaier), so its error does not grow with its length.
/// </summary>
internal struct CompensatedSum
{
    private double sum;
    private double lost;

    public readonly double Value => sum + lost;

    public void Add(double term)
    {
        var next = sum + term;
        var part = next - sum;
        lost += sum - (next - part) + (term - part);
        sum = next;
    }
}
