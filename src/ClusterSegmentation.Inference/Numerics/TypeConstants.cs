namespace ClusterSegmentation.Inference.Numerics;

/// <summary>A count as a type argument, for which the compiler makes a loop of its own.</summary>
internal interface ICount
{
    static abstract int Value { get; }
}

/// <summary>An expectation as a type argument.</summary>
internal interface IExpectation
{
    static abstract Expectation Value { get; }
}

internal struct One : ICount
{
    public static int Value => 1;
}

internal struct Two : ICount
{
    public static int Value => 2;
}

internal struct Three : ICount
{
    public static int Value => 3;
}

internal struct Four : ICount
{
    public static int Value => 4;
}

internal struct Five : ICount
{
    public static int Value => 5;
}

internal struct Six : ICount
{
    public static int Value => 6;
}

internal struct OfMeans : IExpectation
{
    public static Expectation Value => Expectation.Means;
}

internal struct OfEntropy : IExpectation
{
    public static Expectation Value => Expectation.Entropy;
}

internal struct OfPairedEntropy : IExpectation
{
    public static Expectation Value => Expectation.PairedEntropy;
}
