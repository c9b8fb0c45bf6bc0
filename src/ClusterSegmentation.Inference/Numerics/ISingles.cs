namespace ClusterSegmentation.Inference.Numerics;

/// <summary>A vector of floats, as <see cref="ILanes{T}"/> is one of doubles.</summary>
internal unsafe interface ISingles<T>
    where T : struct, ISingles<T>
{
    static abstract int Count { get; }

    static abstract T Of(float value);

    static abstract T Load(float* source);

    static abstract void Store(T a, float* target);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Max(T a, T b);

    /// <summary>1 / √a.</summary>
    static abstract T InverseRoot(T a);

    /// <summary>a times 2 to the whole number in the lowest bits of b.</summary>
    static abstract T AddToExponent(T a, T b);
}
