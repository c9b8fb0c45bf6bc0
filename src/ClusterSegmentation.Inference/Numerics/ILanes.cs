namespace ClusterSegmentation.Inference.Numerics;

/// <summary>A vector of doubles. The kernels are written once against this and compiled for each width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Of(double value);

    static abstract T Load(double* source);

    static abstract void Store(T a, double* target);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    /// <summary>a · b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Max(T a, T b);

    static abstract T Min(T a, T b);

    /// <summary>The maximum over the lanes.</summary>
    static abstract double Largest(T a);

    static abstract T Abs(T a);

    /// <summary>The lanes in the opposite order.</summary>
    static abstract T Reverse(T a);

    /// <summary>All bits set in the lanes where a is above b.</summary>
    static abstract T Greater(T a, T b);

    static abstract T Select(T mask, T a, T b);

    static abstract bool AnyGreater(T a, T b);

    /// <summary>False if a lane holds NaN.</summary>
    static abstract bool AllGreater(T a, T b);

    /// <summary>Integer addition of the bit patterns.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T SubtractBits(T a, T b);

    /// <summary>Shifts the lowest bits up into the exponent field.</summary>
    static abstract T ToExponentBits(T a);

    static abstract T FromExponentBits(T a);
}
