namespace ClusterSegmentation.Inference.Learning;

/// <summary>The log odds by which a draft decides whether adjacent pieces differ.</summary>
/// <typeparam name="TPiece">What it needs to know of a piece.</typeparam>
internal interface IDraftJudge<TPiece>
{
    /// <summary>Minus the log of the prior odds of a step at one boundary.</summary>
    double Price { get; }

    /// <summary>The log of the factor by which the prior favours a step at this boundary.</summary>
    double LogPriorFactor(int boundary) => 0;

    TPiece Piece(int start, int end);

    /// <summary>The log Bayes factor of a level for each piece against one for all.</summary>
    double Evidence(ReadOnlySpan<TPiece> pieces);

    /// <summary>The log of the factor by which the middle piece is likelier than two steps would make it.</summary>
    double LogFocalFactor(TPiece before, TPiece middle, TPiece after);
}
