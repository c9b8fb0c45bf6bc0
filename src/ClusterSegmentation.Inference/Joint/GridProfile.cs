namespace ClusterSegmentation.Inference;

/// <summary>One sample's chromosome on the grid that it shares with its patient's other samples.</summary>
/// <param name="Values">Its values. The default, with none, stands for a chromosome that the sample lacks.</param>
/// <param name="Places">For each value its place on the grid, counted from 0 and rising.</param>
public readonly record struct GridProfile(ProfileValues Values, ReadOnlyMemory<int> Places)
{
    /// <exception cref="ArgumentException">The places do not fit the values.</exception>
    internal void Check()
    {
        var places = Places.Span;
        if (places.Length != Values.Values.Length)
        {
            throw new ArgumentException(
                $"There are {Values.Values.Length} values and {places.Length} places. Give one place for each value.");
        }

        for (var i = 0; i < places.Length; i++)
        {
            if (places[i] <= (i == 0 ? -1 : places[i - 1]))
            {
                throw new ArgumentException($"Point {i + 1} has the place {places[i]}. Give places that rise from 0.");
            }
        }
    }
}

/// <summary>What became of one sample's chromosome. Exactly one of the two is set.</summary>
/// <param name="Result">Its result, in its own points.</param>
/// <param name="Error">Why it cannot be segmented.</param>
public sealed record SampleOutcome(ProfileResult? Result, ProfileException? Error);
